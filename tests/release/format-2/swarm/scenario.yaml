network:
  file: network.csv
  keep: all
  range: 1.8
dynamics: continuous
step: 0.1
self_weight: 1
duration: 12
seed: 1
initial: random
leaders:
  - {at: 0, agents: ["1"], input: [0, 0], gain: 1, path: "paths/b7c88474a53a06ad.csv"}
offsets: {}
start: {shape: grid, gap: 1, shuffle: true, jitter: 0.2}
formation: {shape: grid, gap: 1}
max_speed: 0.5
spacing: 0.4
selection: lag
epsilon: 1e-09
tree: false
timing: rounds
faults:
  loss: 0
  delay: [0, 0]
  skip: 0
  events: []
tolerance: 0.05
record:
  states: 20
  tempo: []
