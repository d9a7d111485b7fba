# spillway study --scenario examples/coordinator.yaml --out runs/coordinator
#
# What does a coordinator buy? The path token, which has none, against two tokens whose coordinator sits at a router.
# docs/coordinator.md has the table and the finding.
format: 1
networks: ["grid:{3x3,4x4,5x5,6x6}"]
traffic: uniform
load: 1.2
seeds: 5
vary:
  delay: [1ms, 10ms]
cases:
  - {name: path, token: path}
  - {name: destination, token: destination, coordinator-at: 0}
  - {name: global, token: global, coordinator-at: 0}
