network:
  file: network.csv
  keep: all
  positions: positions.csv
dynamics: continuous
step: 0.05
self_weight: 1
duration: settled
max_duration: 50000
seed: 1
initial: random
leaders:
  - {at: 0, agents: ["1"], input: [1, 0], gain: 1}
offsets: {}
plant: {A: [[0, 1], [-1, 0]], B: [0, 1], K: [[1, 2]], coupling: estimate}
selection: lag
epsilon: 1e-09
tree: false
timing: rounds
faults:
  loss: 0
  delay: [0, 0]
  skip: 0
  events: []
tolerance: 0.001
record:
  states: 50
  tempo: []
