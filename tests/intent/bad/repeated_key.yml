templates:
  - id: 1
    hot-standby: true
    name: a
    hot-standby: false
  - id: 2
    hot-standby: true
    hot_standby: false
