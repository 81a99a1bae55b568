controller:
  asn: 65000.70000
  router-id: 192.0.2.010
  next-hop: 192.0.2.1/32
  peers:
    - {address: 192.0.2.9, asn: 65000, extensions: }
    - {address: 192.0.2.8, asn: 65000, extensions: [templates], passive: yes}
templates:
  - id: 65000:10
  - id: 1.000
  - id: 2
    name: "two\nlines"
    hot-standby: maybe
    bfd: {min-tx-interval: 3.3ms}
  - id: 3
    advertise-name: true
    ifit: on
nrps:
  - {id: 0}
  - {id: 4294967295}
headends:
  pe1: {router-id: 192.0.2.1}
