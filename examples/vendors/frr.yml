# FRR has no BGP SR Policy and no templates, so its policies are static and plain.
headends:
  - name: frr1
    router-id: 192.0.2.15
    platform: frr
    policies:
      - color: 100
        endpoint: 192.0.2.2
        name: gold-to-pe2
        delivery: static
        binding-sid: 15100
        candidate-paths:
          - preference: 200
            name: north
            segment-lists:
              - segments: [16011, 16012, 16002]
          - preference: 100
            name: south
            segment-lists:
              - segments: [16021, 16002]
      - color: 200
        endpoint: 2001:db8::2
        delivery: static
        candidate-paths:
          - preference: 100
            segment-lists:
              - segments: [16021, 16002]
