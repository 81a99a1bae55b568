controller:
  asn: 65000
  router-id: 192.0.2.100
  peers: [{address: 192.0.2.250, asn: 65000, extensions: [template]}]
nrps: [{id: 1}]
headends:
  - name: pe1
    router-id: 192.0.2.1
    platform: reference
    policies:
      - color: 1
        endpoint: 192.0.2.9
        candidate-paths:
          - preference: 1
            nrp: 1
            segment-lists:
              - segments: [16]
                metrics: {igp: 10}
                shared-bli: 5
