# A Huawei headend: templates by ID on BGP paths, a network slice, and static policies on both data planes.
controller:
  asn: 65000
  router-id: 192.0.2.100
  peers:
    - {address: 192.0.2.1, asn: 65000}

# Huawei does not publish its type for the Template ID sub-TLV. 126 is a placeholder: put your release's here.
code-points: {template: 126}

templates:
  - id: 1
    name: primary
    hot-standby: true
    bfd: {seamless: true, min-tx-interval: 10, detect-multiplier: 3}
  - id: 2
    name: backup
    bfd: {seamless: true, min-tx-interval: 50, detect-multiplier: 3}
  - id: 3
    name: measured
    description: Loss and delay for the leased lines
    hot-standby: true
    traffic-statistics: true
    bfd: {seamless: true, min-tx-interval: 20, detect-multiplier: 4}
    ifit: {loss: true, delay: true, mode: hop-by-hop, interval: 10}
  - id: 4
    name: mpls
    hot-standby: true
    traffic-statistics: true
    bfd: {seamless: true, min-tx-interval: 30, detect-multiplier: 3}

nrps:
  - {id: 10, name: factory}

headends:
  - name: pe1
    router-id: 192.0.2.1
    platform: huawei_vrp
    srv6-locator: main
    policies:
      # SRv6 from BGP: all such policies share one pair of primary timers and one pair of backup timers.
      - color: 100
        endpoint: 2001:db8::2
        binding-sid: "2001:db8:1::b100"
        candidate-paths:
          - preference: 200
            template: 1
            nrp: 10
            segment-lists:
              - segments: ["2001:db8:11::1", "2001:db8:2::1"]
          - preference: 100
            template: 2
            segment-lists:
              - segments: ["2001:db8:12::1", "2001:db8:2::1"]
      # SR-MPLS, from BGP or static: one pair of timers for the whole router.
      - color: 200
        endpoint: 192.0.2.2
        candidate-paths:
          - preference: 200
            template: 4
            segment-lists:
              - segments: [16011, 16002]
          - preference: 100
            template: 4
            segment-lists:
              - segments: [16012, 16002]
      - color: 210
        endpoint: 192.0.2.3
        name: to-pe3
        delivery: static
        binding-sid: 15210
        mtu: 1400
        candidate-paths:
          - preference: 200
            template: 4
            segment-lists:
              - {weight: 1, segments: [16011, 16003]}
              - {weight: 3, segments: [16012, 16003]}
          - preference: 100
            segment-lists:
              - segments: [16013, 16014, 16003]
      # Static SRv6: timers of its own, and IFIT.
      - color: 300
        endpoint: 2001:db8::3
        name: leased-lines
        delivery: static
        encapsulation-mode: encaps
        candidate-paths:
          - preference: 200
            template: 3
            nrp: 10
            segment-lists:
              - segments: [{sid: "2001:db8:11::1", verify: true}, "2001:db8:3::1"]
          - preference: 100
            template: 2
            segment-lists:
              - segments: ["2001:db8:12::1", "2001:db8:3::1"]
