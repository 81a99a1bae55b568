# A Junos headend with BGP and static policies on both data planes.
# Each BGP path is mapped to its own template. A static path has the template's BFD written in place.
# The SRv6 paths have no template: their seamless BFD would need a remote discriminator, which an intent cannot state.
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
