# What policies.csv leaves out. The two files are merged: srte build examples/table -o DIR
controller:
  asn: 65000
  router-id: 192.0.2.100

templates:
  - id: 1
    name: fast
    bfd: {seamless: true, min-tx-interval: 10ms, detect-multiplier: 3}

headends:
  - {name: pe1, router-id: 192.0.2.1, platform: reference}
  - {name: pe2, router-id: 192.0.2.2, platform: reference}
