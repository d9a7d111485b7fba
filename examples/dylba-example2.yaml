# spillway study --scenario examples/dylba-example2.yaml --out runs/dylba-example2
#
# LSPs of 0.6, 0.6 and 1 Mbit/s. MIRA sends the third the long way round; DYLBA
# moves the first instead. No link is over 60% full by then, so x must be 40%.
format: 1
network: concentrator
lsps: dylba-example2.csv
cases:
  - {name: MIRA, admission: mira, algorithm: none}
  - {name: DYLBA, admission: mha, algorithm: dylba, threshold: 0.6}
