controller: {asn: 65000, router-id: 192.0.2.100}
headends:
  - name: pe1
    router-id: 192.0.2.1
    platform: cisco_iosxr
    srv6-locator: main
    metric-preference: {default: igp}
    policies:
      - color: 1
        endpoint: 0.0.0.0
        delivery: static
        candidate-paths: [{preference: 1, segment-lists: [{segments: [16]}]}]
      - color: 2
        endpoint: 0.0.0.0
        delivery: static
        candidate-paths: [{preference: 100, segment-lists: [{segments: ['2001:db8:a::1']}]}]
      - color: 4294967295
        endpoint: 255.255.255.254
        delivery: static
        candidate-paths: [{preference: 65535, segment-lists: [{segments: [16]}]}]
      - color: 3
        endpoint: 192.0.2.2
        delivery: static
        name: Na.-_9a.-_9a.-_9a.-_9a.-_9a.-_9a.-_9a.-_9a.-_9a.-_9zzz
        candidate-paths: [{preference: 100, segment-lists: [{segments: [16]}]}]
      - color: 4
        endpoint: 192.0.2.2
        delivery: static
        name: '900'
        candidate-paths: [{preference: 100, segment-lists: [{segments: [16]}]}]
      - color: 4294967295
        endpoint: '2001:db8:aaaa:bbbb:cccc:dddd:eeee:ffff'
        delivery: static
        name: bfd-timers
        candidate-paths: [{preference: 100, segment-lists: [{segments: ['2001:db8:a::1']}]}]
