# Two full meshes on a topology: no label and no metric is written by hand.
controller: {asn: 65000, router-id: 192.0.2.100}
templates:
  - {id: 1, name: protected, hot-standby: true, bfd: {seamless: true, min-tx-interval: 50ms, detect-multiplier: 3}}
nrps:
  - {id: 100, name: video, include-any: [gold]}
headends:
  - {name: pe1, platform: reference, metric-preference: min-delay}
  - {name: pe2, platform: reference, metric-preference: min-delay}
  - {name: pe3, platform: reference, metric-preference: min-delay}
  - {name: pe4, platform: reference, metric-preference: min-delay}
  - {name: pe5, platform: reference, metric-preference: min-delay}
  - {name: pe6, platform: reference, metric-preference: min-delay}
meshes:
  - color: 100
    candidate-paths:
      - {preference: 200, template: protected, nrp: video, compute: {}}
      - {preference: 100, template: protected, nrp: video, compute: {disjoint: {from: 200, type: srlg}}}
  - {color: 200, candidate-paths: [{preference: 100, compute: {minimize: igp}}]}

topology:
  srgb: 16000-23999
  affinities: [{name: gold, bit: 0}]
  nodes:
    - {name: pe1, router-id: 192.0.2.1, index: 1, msd: 6}
    - {name: pe2, router-id: 192.0.2.2, index: 2, msd: 6}
    - {name: pe3, router-id: 192.0.2.3, index: 3, msd: 6}
    - {name: pe4, router-id: 192.0.2.4, index: 4, msd: 6}
    - {name: pe5, router-id: 192.0.2.5, index: 5, msd: 6}
    - {name: pe6, router-id: 192.0.2.6, index: 6, msd: 6}
    - {name: p1, router-id: 192.0.2.11, index: 11}
    - {name: p2, router-id: 192.0.2.12, index: 12}
    - {name: p3, router-id: 192.0.2.13, index: 13}
    - {name: p4, router-id: 192.0.2.14, index: 14}
    - {name: p5, router-id: 192.0.2.15, index: 15}
    - {name: p6, router-id: 192.0.2.16, index: 16}
  links:
    - {from: p1, to: p2, igp: 10, delay: 2100us, affinities: [gold], srlgs: [7], label: 24012, reverse: {label: 24011}}
    - {from: p2, to: p3, igp: 10, delay: 1800us, affinities: [gold], label: 24013, reverse: {label: 24012}}
    - {from: p3, to: p4, igp: 10, delay: 3000us, affinities: [gold], label: 24014, reverse: {label: 24013}}
    - {from: p4, to: p5, igp: 10, delay: 1700us, affinities: [gold], label: 24015, reverse: {label: 24014}}
    - {from: p5, to: p6, igp: 10, delay: 2400us, affinities: [gold], label: 24016, reverse: {label: 24015}}
    - {from: p6, to: p1, igp: 10, delay: 2600us, affinities: [gold], label: 24011, reverse: {label: 24016}}
    - {from: p1, to: p4, igp: 10, delay: 9000us, label: 24014, reverse: {label: 24011}}
    - {from: p2, to: p5, igp: 10, delay: 3200us, affinities: [gold], srlgs: [7], label: 24015, reverse: {label: 24012}}
    - {from: p3, to: p6, igp: 10, delay: 2900us, label: 24016, reverse: {label: 24013}}
    - {from: pe1, to: p1, igp: 50, delay: 250us, affinities: [gold], label: 24011, reverse: {label: 24001}}
    - {from: pe1, to: p2, igp: 50, delay: 3100us, affinities: [gold], label: 24012, reverse: {label: 24001}}
    - {from: pe2, to: p2, igp: 50, delay: 300us, affinities: [gold], label: 24012, reverse: {label: 24002}}
    - {from: pe2, to: p3, igp: 50, delay: 3200us, affinities: [gold], label: 24013, reverse: {label: 24002}}
    - {from: pe3, to: p3, igp: 50, delay: 350us, affinities: [gold], label: 24013, reverse: {label: 24003}}
    - {from: pe3, to: p4, igp: 50, delay: 3300us, affinities: [gold], label: 24014, reverse: {label: 24003}}
    - {from: pe4, to: p4, igp: 50, delay: 400us, affinities: [gold], label: 24014, reverse: {label: 24004}}
    - {from: pe4, to: p5, igp: 50, delay: 3400us, affinities: [gold], label: 24015, reverse: {label: 24004}}
    - {from: pe5, to: p5, igp: 50, delay: 450us, affinities: [gold], label: 24015, reverse: {label: 24005}}
    - {from: pe5, to: p6, igp: 50, delay: 3500us, affinities: [gold], label: 24016, reverse: {label: 24005}}
    - {from: pe6, to: p6, igp: 50, delay: 500us, affinities: [gold], label: 24016, reverse: {label: 24006}}
    - {from: pe6, to: p1, igp: 50, delay: 3600us, affinities: [gold], label: 24011, reverse: {label: 24006}}
