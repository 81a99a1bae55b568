controller: {asn: 65000, router-id: 192.0.2.100}
code-points: {template: 12}
templates: [{id: 1, name: primary, hot-standby: true}]
headends:
  - name: pe1
    router-id: 192.0.2.1
    platform: reference
    policies:
      - color: 1
        endpoint: 192.0.2.9
        binding-sid: 24000
        candidate-paths:
          - {preference: 1, distinguisher: 7, template: 1, segment-lists: [{segments: [16]}]}
      - color: 2
        endpoint: 192.0.2.9
        binding-sid: 24000
        candidate-paths:
          - preference: 1
            nrp: 5
            template:
            segment-lists: [{segments: [16]}]
  - name: pe2
    router-id: 192.0.2.2
    platform: reference
    policies:
      - color: 1
        endpoint: 192.0.2.9
        candidate-paths:
          - {preference: 9, distinguisher: 7, segment-lists: [{segments: [16]}]}
  - name: pe3
    router-id: 192.0.2.1
    platform: cisco_xr
