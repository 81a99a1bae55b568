# FRR has no BGP SR Policy and no templates, so its policies are static and plain.
# Each has one candidate path, because pathd never falls back to a lower preference.
headends:
  - name: frr1
    router-id: 192.0.2.15
    platform: frr
    policies:
      - color: 100
        endpoint: 192.0.2.2
        name: gold-to-pe2
        delivery: static
        binding-sid: 24100  # outside the IGP's label blocks, which are 15000 to 23999 by default
        candidate-paths:
          - preference: 200
            name: north
            segment-lists:
              - segments: [16011, 16012, 16002]
      - color: 200
        endpoint: 2001:db8::2
        delivery: static
        candidate-paths:
          - preference: 100
            segment-lists:
              - segments: [16112, 16102]  # the first label must be the SID of an IPv6 prefix, like the endpoint
