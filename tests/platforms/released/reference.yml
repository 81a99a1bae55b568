controller: {asn: 65000, router-id: 192.0.2.100}
templates:
  - {id: 0, bfd: {seamless: true, min-tx-interval: 50, detect-multiplier: 3}}
  - {id: 4294967295}
nrps:
  - {id: 4294967294}
headends:
  - name: pe1
    router-id: 192.0.2.1
    platform: reference
    metric-preference: {default: igp}
    policies:
      - color: 4294967295
        endpoint: '::'
        delivery: static
        candidate-paths: [{preference: 4294967295, template: 0, nrp: 4294967294, segment-lists: [{segments: ['2001:db8:a::1']}]}]
      - color: 1
        endpoint: 0.0.0.0
        delivery: static
        candidate-paths: [{preference: 0, template: 4294967295, segment-lists: [{segments: [16]}]}]
