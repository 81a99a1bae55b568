---
namespace: srte
name: policy
version: 0.1.0
readme: README.md
authors:
  - The srte.policy contributors
description: "Segment Routing Policy: one intent, headend configuration and the matching BGP updates"
license:
  - GPL-3.0-or-later
tags: [networking, segment_routing, bgp, netconf, yang]
# Galaxy demands an address here, and the project has no public home yet.
repository: https://example.org/srte.policy
build_ignore:
  - .*
  - benchmarks
  - build
  - dist
  - srte-build
  - tests
  - "*/__pycache__"
  - "*.tar.gz"
