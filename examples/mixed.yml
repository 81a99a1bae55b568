# One service on five router OSes: a protected path to pe9, with the closest equivalent that each of them has.
controller:
  asn: 65000
  router-id: 192.0.2.100

# Huawei does not publish its type for the Template ID sub-TLV. 126 is a placeholder: put your release's here.
code-points: {template: 126}

templates:
  - id: 1
    name: watched
    bfd: {seamless: true, min-tx-interval: 50, detect-multiplier: 3}

x-policy: &to-pe9
  color: 100
  endpoint: 192.0.2.9
  candidate-paths:
    - preference: 200
      template: 1
      segment-lists:
        - segments: [16011, 16009]
    - preference: 100
      template: 1
      segment-lists:
        - segments: [16012, 16013, 16009]

headends:
  # The route names the template by its ID.
  - {name: huawei1, router-id: 192.0.2.1, platform: huawei_vrp, policies: [*to-pe9]}

  # A generated routing policy binds the template to the route.
  - {name: nokia1, router-id: 192.0.2.2, platform: nokia_sros, policies: [{<<: *to-pe9, binding-sid: 24000}]}
  - {name: juniper1, router-id: 192.0.2.3, platform: juniper_junos, policies: [*to-pe9]}

  # A BGP path cannot have a template here, so the policy is static, with the attributes written in place.
  - {name: cisco1, router-id: 192.0.2.4, platform: cisco_iosxr, policies: [{<<: *to-pe9, delivery: static}]}

  # FRR has no templates at all. Without `unsupported: warn`, that would be an error.
  - {name: frr1, router-id: 192.0.2.5, platform: frr, unsupported: warn, policies: [{<<: *to-pe9, delivery: static}]}
