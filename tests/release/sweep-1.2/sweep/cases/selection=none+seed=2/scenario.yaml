network:
  file: network.csv
  keep: all
dynamics: discrete
self_weight: 1
duration: 60
seed: 2
initial: random
leaders:
  - {at: 0, agents: ["1"], input: 1, gain: 1}
offsets: {}
selection: none
epsilon: 1e-09
tree: false
timing: rounds
faults:
  loss: 0
  delay: [0, 0]
  skip: 0
  events: []
tolerance: 1e-06
record:
  states: 0
  tempo: []
