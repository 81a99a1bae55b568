# probe-dscp comes from example-probes.yang, which is read because it lies in the intent's folder.
controller:
  asn: 65000
  router-id: 192.0.2.100

templates:
  - id: 1
    bfd: {seamless: true, min-tx-interval: 50}
    probe-dscp: 48

headends:
  - name: pe1
    router-id: 192.0.2.1
    platform: reference
    policies:
      - color: 100
        endpoint: 192.0.2.2
        candidate-paths:
          - preference: 100
            template: 1
            segment-lists:
              - segments: [16001, 16002]
