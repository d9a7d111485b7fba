# spillway study --scenario examples/rsne-static.yaml --out runs/rsne-static
#
# RSNE against RNE on NSFNET: 50 moves, with every demand between 10 and 100.
# Both accept moves that make things worse, so compare best_peak.
format: 1
network: nsfnet
traffic: uniform
token: global
max-moves: 50
seeds: 30
vary:
  algorithm: [rne, rsne]
