network:
  file: network.csv
  keep: all
dynamics: discrete
self_weight: 0.5
duration: 40
seed: 1
initial: random
leaders:
  - {at: 0, agents: ["=a", "東京"], input: 1, gain: 1, inputs: {"東京": 0.5}}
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
  states: 20
  tempo: []
