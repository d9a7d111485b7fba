# spillway study --scenario examples/costs.yaml --out runs/costs
#
# What each choice of the protocol costs, changed one at a time from the defaults.
format: 1
networks: ["waxman:{20,30,45,70,100}"]
seeds: 10
cases:
  - {name: default}
  - {name: hop, flood: hop}
  - {name: broadcast, flood: broadcast}
  - {name: change 5%, update-change: 5%}
  - {name: period 50ms, update-period: 50ms}
  - {name: sample 25%, sample: 25%}
  - {name: no detours, no-detours: true}
  - {name: global, token: global}
  - {name: ring, token: ring}
  - {name: slots, token: slots}
