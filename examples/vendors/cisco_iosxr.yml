# A Cisco headend: plain paths from BGP, and static policies that hold their template's attributes in place.
controller:
  asn: 65000
  router-id: 192.0.2.100
  peers:
    - {address: 192.0.2.1, asn: 65000}

templates:
  - id: 1
    name: protected
    hot-standby: true
    bfd: {seamless: true, min-tx-interval: 50, detect-multiplier: 3}

headends:
  - name: pe1
    router-id: 192.0.2.1
    platform: cisco_iosxr
    srv6-locator: main
    # The router does not read metrics from BGP. A static path gets one metric, of the type that its color prefers.
    metric-preference:
      by-color: [{color: 200, type: igp}, {color: 300, type: min-delay}]
    # The router makes a policy for each next hop of the BGP routes with this color.
    on-demand-colors:
      - color: 500
        dynamic: {pce: true, minimize: min-delay, exclude-any: [satellite]}
    policies:
      # A BGP path cannot name a template on this platform.
      - color: 100
        endpoint: 192.0.2.2
        binding-sid: 15100
        candidate-paths:
          - preference: 200
            segment-lists:
              - segments: [16011, 16002]
      - color: 200
        endpoint: 192.0.2.3
        name: to-pe3
        delivery: static
        binding-sid: 15200
        drop-upon-invalid: true
        candidate-paths:
          - preference: 200
            template: 1
            segment-lists:
              - {weight: 1, metrics: {igp: 20}, segments: [16011, 16003]}
              - {weight: 3, metrics: {igp: 30}, segments: [16012, 16003]}
          - preference: 100
            template: 1
            segment-lists:
              - {metrics: {igp: 50}, segments: [16013, 16014, 16003]}
      - color: 300
        endpoint: 2001:db8::3
        delivery: static
        candidate-paths:
          - preference: 200
            segment-lists:
              - {metrics: {min-delay: 850}, segments: ["2001:db8:11::", "2001:db8:3::"]}
      # Hops by address, and a path that the router computes for the time when they are down.
      - color: 400
        endpoint: 192.0.2.4
        name: to-pe4
        source-address: 192.0.2.1
        candidate-paths:
          - preference: 200
            segment-lists:
              - segments: [{type: F, remote-address: 198.51.100.1}, {type: C, node: 192.0.2.4}]
          - preference: 100
            dynamic: {minimize: te, margin: 5%, bounds: {min-delay: 20000}}
