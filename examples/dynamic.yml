# Paths that the routers or their PCE compute, and colors whose policies they create by themselves.
templates:
  - id: 1
    name: watched
    bfd: {seamless: true, min-tx-interval: 50ms, detect-multiplier: 3}

headends:
  - name: pe1
    router-id: 192.0.2.1
    platform: reference
    metric-preference: min-delay      # what a dynamic path minimizes, unless it says otherwise
    on-demand-colors:
      - {color: 7, template: 1}
      - color: 8
        dynamic: {algorithm: 128}
    policies:
      - color: 100
        endpoint: 192.0.2.2
        source-address: 192.0.2.1
        candidate-paths:
          - preference: 200
            dynamic: {pce: true, minimize: te, bounds: {min-delay: 20ms}, exclude-any: [leased]}
          - preference: 100
            segment-lists:
              - {segments: [16011, 16002], metrics: {min-delay: 9000}}
