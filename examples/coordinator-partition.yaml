# spillway study --scenario examples/coordinator-partition.yaml --out runs/coordinator-partition
#
# The study of coordinator.yaml, in a network that is cut in two before it has balanced, and stays so.
# The first three rows of the grid keep the coordinator, and the other rows have none.
format: 1
networks: ["grid:{6,7,8}x4"]
traffic: uniform
load: 1.2
detect: signal
seeds: 5
vary:
  delay: [1ms, 10ms]
cases:
  - {name: path, token: path}
  - {name: destination, token: destination, coordinator-at: 5}
  - {name: global, token: global, coordinator-at: 5}
faults:
  - {at: 0s, do: partition, routers: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]}
