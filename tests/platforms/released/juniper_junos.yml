controller: {asn: 65000, router-id: 192.0.2.100}
templates:
  - {id: 0, bfd: {seamless: true, min-tx-interval: 50, detect-multiplier: 3}}
  - {id: 4294967295}
headends:
  - name: pe1
    router-id: 192.0.2.1
    platform: juniper_junos
    policies:
      - color: 1
        endpoint: 0.0.0.0
        delivery: static
        candidate-paths: [{preference: 0, segment-lists: [{segments: [16]}]}]
      - color: 1
        endpoint: '::'
        delivery: static
        candidate-paths: [{preference: 100, segment-lists: [{segments: ['2001:db8:a::1']}]}]
      - color: 4294967295
        endpoint: '2001:db8:aaaa:bbbb:cccc:dddd:eeee:ffff'
        delivery: static
        candidate-paths: [{preference: 4294967295, template: 4294967295, segment-lists: [{segments: [16]}]}]
      - color: 2
        endpoint: '::ffff:192.0.2.2'
        delivery: static
        name: gold
        candidate-paths: [{preference: 100, segment-lists: [{segments: [16]}]}]
      - color: 4294967295
        endpoint: '2001:db8:aaaa:bbbb:cccc:dddd:eeee:fffe'
        delivery: bgp
        candidate-paths: [{preference: 100, template: 0, distinguisher: 4294967295, segment-lists: [{segments: ['2001:db8:a::1']}]}]
