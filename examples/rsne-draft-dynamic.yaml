# spillway study --scenario examples/rsne-draft-dynamic.yaml --out runs/rsne-draft-dynamic
#
# The draft's changing traffic: NSFNET, demands from 0 to 5, and ten tests in
# which I-RSNE starts from a complete run of RSNE.
format: 1
network: nsfnet
traffic: dynamic:steps=100,period=20,paper=draft
# Demands this small are nothing beside the capacities. Scaling changes no ratio.
load: 1
algorithm: rsne
token: global
seeds: 10
cases:
  - {name: shortest paths, algorithm: none}
  - {name: full re-run, restart-stretch: 1}
  - {name: I-RSNE(1), moves-per-step: 1, warm-start: true}
  - {name: I-RSNE(3), moves-per-step: 3, warm-start: true}
