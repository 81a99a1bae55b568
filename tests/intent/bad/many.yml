controller: {asn: 65000.100, peers: [{address: 1.1.1.1, headends: [pe9]}]}
templates:
  - id: 1
    hot_stanby: yes
    bfd: {min-tx-interval: 10ms, detect-multiplier: 0}
  - id: 1
  - name: x
headends:
  - name: pe1
    platform: reference
    preload-templates: [5]
    metric-preference: IGP
    policies:
      - color: 0100
        endpoint: 192.0.2.2
        candidate-paths:
          - preference: 200
            template: 7
            segment-lists:
              - segments: [1, "2::2"]
                bli: [1]
              - segments: [9999999]
              - segments: [{type: C}, {label: 1, sid: "1::1"}]
              - {segments: [1], bli: [1], shared-bli: 3}
              - weight: 3
          - preference: 100
      - color: 3
        endpoint: 1.1.1.1
