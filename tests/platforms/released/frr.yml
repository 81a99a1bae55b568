controller: {asn: 65000, router-id: 192.0.2.100}
headends:
  - name: pe1
    router-id: 192.0.2.1
    platform: frr
    policies:
      - color: 1
        endpoint: 0.0.0.0
        delivery: static
        candidate-paths: [{preference: 0, segment-lists: [{segments: [16]}]}]
      - color: 1
        endpoint: '::'
        delivery: static
        candidate-paths: [{preference: 100, segment-lists: [{segments: [16]}]}]
      - color: 4294967295
        endpoint: '2001:db8:aaaa:bbbb:cccc:dddd:eeee:ffff'
        delivery: static
        candidate-paths: [{preference: 4294967295, segment-lists: [{segments: [1048575, 1048575, 1048575, 1048575, 1048575, 1048575, 1048575, 1048575]}]}]
      - color: 2
        endpoint: '::ffff:192.0.2.2'
        delivery: static
        candidate-paths: [{preference: 100, segment-lists: [{segments: [16]}]}]
      - color: 3
        endpoint: 192.0.2.2
        delivery: static
        name: '900'
        candidate-paths: [{preference: 100, segment-lists: [{segments: [16]}]}]
      - color: 4
        endpoint: 192.0.2.2
        delivery: static
        name: 9-192.0.2.9
        candidate-paths: [{preference: 100, segment-lists: [{segments: [16]}]}]
      - color: 5
        endpoint: 192.0.2.2
        delivery: static
        name: nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn
        candidate-paths: [{preference: 100, name: pppppppppppppppppppppppppppppppppppppppppppppppppppppppppppppppp, segment-lists: [{segments: [16]}]}]
      - color: 6
        endpoint: 192.0.2.2
        delivery: static
        name: R&D<gold>;#
        candidate-paths: [{preference: 100, segment-lists: [{segments: [16001, 16002]}]}]
