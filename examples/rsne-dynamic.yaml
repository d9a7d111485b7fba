# spillway study --scenario examples/rsne-dynamic.yaml --out runs/rsne-dynamic
#
# The final paper's changing traffic, over 1,000 steps. Its 24-router network is
# not given, so this one is a stand-in of the same size: compare trends, not values.
format: 1
network: waxman:24,links=86
traffic: dynamic:steps=1000,period=20
load: 1
algorithm: rsne
token: global
cases:
  - {name: shortest paths, algorithm: none}
  - {name: full re-run, restart-stretch: 1}
  - {name: I-RSNE(1), moves-per-step: 1}
  - {name: I-RSNE(3), moves-per-step: 3}
  - {name: descent(1), algorithm: descent, moves-per-step: 1}
