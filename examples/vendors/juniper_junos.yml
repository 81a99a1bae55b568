# A Junos headend with BGP and static policies on both data planes.
# Each BGP path is mapped to its own template. A static path has the template's BFD written in place.
# Seamless BFD over SRv6 needs the discriminator of the endpoint's reflector, so it takes a template for each endpoint.
controller:
  asn: 65000
  router-id: 192.0.2.100

templates:
  - id: 1
    name: primary
    bfd: {seamless: true, min-tx-interval: 10, detect-multiplier: 3}
  - id: 2
    name: backup
    bfd: {seamless: true, min-tx-interval: 50, detect-multiplier: 5}
  - id: 3
    name: to-pe6
    bfd: {seamless: true, min-tx-interval: 50, detect-multiplier: 5, remote-discriminator: 6}

headends:
  - name: junos1
    router-id: 192.0.2.5
    platform: juniper_junos
    policies:
      - color: 100
        endpoint: 192.0.2.2
        name: voice-to-pe2
        binding-sid: 1000100  # from the static label range, by default 1000000 to 1048575
        candidate-paths:
          - preference: 200
            template: 1
            segment-lists:
              - {weight: 1, segments: [16011, 16012, 16002]}
              - {weight: 2, segments: [16013, 16002]}
          - preference: 100
            template: 2
            segment-lists:
              - segments: [16014, 16015, 16002]
      - color: 200
        endpoint: 2001:db8::2
        candidate-paths:
          - preference: 200
            segment-lists:
              - segments: ["2001:db8:11::1", "2001:db8:2::1"]
          - preference: 100
            segment-lists:
              - segments: ["2001:db8:2::1"]
      - color: 300
        endpoint: 192.0.2.4
        delivery: static
        binding-sid: 1000300
        candidate-paths:
          - preference: 200
            template: 1
            segment-lists:
              - {weight: 3, segments: [16011, 16004]}
              - segments: [16013, 16004]
          - preference: 100
            segment-lists:
              - segments: [16014, 16015, 16004]
      - color: 400
        endpoint: 2001:db8::4
        delivery: static
        candidate-paths:
          - preference: 100
            segment-lists:
              - segments: ["2001:db8:12::1", "2001:db8:4::1"]
      # The router computes the best path. Its secondary goes by addresses, and the last resort is the PCE's.
      - color: 500
        endpoint: 192.0.2.6
        candidate-paths:
          - preference: 200
            template: 1
            dynamic: {minimize: min-delay, exclude-any: [satellite], bounds: {te: 400}, max-segments: 5}
          - preference: 150
            secondary: true
            segment-lists:
              - segments: [{type: F, remote-address: 198.51.100.1}, {type: C, node: 192.0.2.6}]
          - preference: 100
            dynamic: {pce: true, minimize: te}
      - color: 600
        endpoint: 2001:db8::6
        delivery: static
        source-address: 2001:db8::5
        candidate-paths:
          - preference: 100
            template: 3
            segment-lists:
              - segments: [{sid: "2001:db8:12::", micro-sid: true}, {sid: "2001:db8:6::", micro-sid: true}]
