# spillway study --scenario examples/control-loop.yaml --out runs/control-loop
#
# What a slow control loop costs: the mean peak against the length of a step and the hold-down.
# The traffic here is generated. docs/measurements.md runs the same study on measured traffic.
format: 1
network: abilene
traffic: drift:36,change=10%
load: 1.2
delay: 5ms
warm-start: true
vary:
  step-every: [100ms, 1s, 10s, 300s]
  hold-down: [30s, 3s, 300ms, 30ms]
