controller: {asn: 65000, router-id: 192.0.2.100}
templates:
  - {id: 1, name: 'a: (b)', bfd: {seamless: true, min-tx-interval: 3, detect-multiplier: 3}}
  - {id: 2, description: ': c'}
  - {id: 4294967269, name: 'nnnnnnnnnnnnnnnnnnn: nnnnnnnnnnnnnnnnnnn', description: dddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddddd, bfd: {seamless: true, min-tx-interval: 20000, detect-multiplier: 50}, ifit: {loss: true, delay: false, mode: hop-by-hop, interval: 300}}
nrps:
  - {id: 4294967294, name: nnnnnnnnnnnnnnnnnnnn, description: dddddddddddddddddddddddddddddddddddddddddddddd}
headends:
  - name: pe1
    router-id: 192.0.2.1
    platform: huawei_vrp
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
        name: Na.-_9a.-_9a.-_9a.-_9a.-_9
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
      - color: 5
        endpoint: '::'
        delivery: static
        candidate-paths: [{preference: 100, template: 1, segment-lists: [{segments: [16]}]}]
      - color: 6
        endpoint: '2001:db8::2'
        delivery: static
        candidate-paths: [{preference: 100, template: 4294967269, nrp: 4294967294, segment-lists: [{segments: ['2001:db8:a::1']}]}]
      - color: 7
        endpoint: '2001:db8::2'
        delivery: static
        candidate-paths: [{preference: 100, template: 2, segment-lists: [{segments: ['2001:db8:a::1']}]}]
