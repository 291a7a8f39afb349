network:
  file: network.csv
  keep: all
dynamics: discrete
self_weight: 1
duration: 90
seed: 1
initial: random
leaders:
  - {at: 0, agents: ["1"], input: 0.1, gain: 1}
  - {at: 53, agents: ["6"], input: 0.9, gain: 2}
offsets: {}
selection: tempo
epsilon: 0.001
tree: false
timing: rounds
faults:
  loss: 0
  delay: [0, 0]
  skip: 0
  events: []
tolerance: 1e-06
record:
  states: 30
  tempo: []
