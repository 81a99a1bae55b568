# An SR OS headend with BGP and static policies on both data planes.
# All paths of one policy share a template, because SR OS holds back a path that disagrees.
# Each SR-MPLS policy has a binding SID, without which it is invalid, and no more than the two paths of hot-standby.
controller:
  asn: 65000
  router-id: 192.0.2.100

templates:
  - id: 1
    name: protected
    hot-standby: true
    bfd: {seamless: true, min-tx-interval: 10, detect-multiplier: 3}
  - id: 2
    name: watched
    bfd: {seamless: true, min-tx-interval: 50, min-rx-interval: 200, detect-multiplier: 5}

headends:
  - name: sros1
    router-id: 192.0.2.3
    platform: nokia_sros
    srv6-locator: main
    policies:
      - color: 100
        endpoint: 192.0.2.2
        name: voice-to-pe2
        binding-sid: 24000
        candidate-paths:
          - preference: 200
            template: 1
            segment-lists:
              - {weight: 1, segments: [16011, 16012, 16002]}
              - {weight: 2, segments: [16013, 16002]}
          - preference: 100
            template: 1
            segment-lists:
              - segments: [16014, 16015, 16002]
      - color: 200
        endpoint: 2001:db8::2
        binding-sid: "2001:db8:3:b::1"
        candidate-paths:
          - preference: 100
            template: 2
            segment-lists:
              - segments: ["2001:db8:11::1", "2001:db8:2::1"]
      - color: 300
        endpoint: 192.0.2.4
        delivery: static
        binding-sid: 24001
        candidate-paths:
          - preference: 200
            template: 1
            segment-lists:
              - {weight: 3, segments: [16011, 16004]}
              - segments: [16013, 16004]
          - preference: 100
            template: 1
            segment-lists:
              - segments: [16014, 16015, 16004]
      # Its binding SID comes from the locator.
      - color: 400
        endpoint: 2001:db8::4
        delivery: static
        candidate-paths:
          - preference: 100
            template: 2
            segment-lists:
              - segments: ["2001:db8:12::1", "2001:db8:4::1"]
      # Micro-SIDs, with a binding SID from a micro-segment locator. Behavior 43 is End with NEXT-CSID.
      - color: 500
        endpoint: 2001:db8::4
        delivery: static
        srv6-locator: micro
        binding-sid-behavior: ub6-encaps-reduced
        pce-report: true
        candidate-paths:
          - preference: 100
            segment-lists:
              - segments:
                  - {sid: "2001:db8:12::", micro-sid: true, structure: {behavior: 43, block: 32, node: 16, function: 0}}
                  - {sid: "2001:db8:4::", micro-sid: true, structure: {behavior: 43, block: 32, node: 16, function: 0}}
