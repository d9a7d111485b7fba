# spillway study --scenario examples/dylba-example1.yaml --out runs/dylba-example1
#
# Three LSPs of 1 Mbit/s. DYLBA moves the first, so that the third gets its
# shortest path. The paper has MIRA block the third; with duplex links it goes
# the long way round.
format: 1
network: concentrator
lsps: dylba-example1.csv
cases:
  - {name: MIRA, admission: mira, algorithm: none}
  - {name: DYLBA, admission: mha, algorithm: dylba, threshold: 0.95}
