# spillway study --scenario examples/dylba-table1.yaml --out runs/dylba-table1
#
# Table 1: how many of 10,000 requests are blocked. The paper's network is a
# missing figure, so this one is a stand-in of its shape: compare trends, not counts.
format: 1
network: standin15
seeds: 5
vary:
  lsps:
    - poisson:count=10000,bandwidth=1-19,load=100
    - poisson:count=10000,bandwidth=10-19,load=100
    - poisson:count=10000,bandwidth=10-19,load=50
    - poisson:count=10000,bandwidth=10-19,load=300
cases:
  - {name: MHA, admission: mha, algorithm: none}
  - {name: MIRA, admission: mira, algorithm: none}
  - {name: DYLBA 1%, admission: mha, algorithm: dylba, threshold: 0.99}
  - {name: DYLBA 5%, admission: mha, algorithm: dylba, threshold: 0.95}
