templates:
  - {id: 1, hot-standby: true}
---
templates:
  - {id: 1, hot-standby: false}
headends:
  - name: pe1
    router-id: 192.0.2.1
    platform: reference
    policies:
      - {color: 1, endpoint: 192.0.2.9, candidate-paths: [{preference: 1, segment-lists: [{segments: [16]}]}]}
