network:
  file: network.csv
  keep: all
dynamics: discrete
step: 0.05
self_weight: 1
duration: 10
seed: 1
initial: random
leaders:
  - {at: 0, agents: ["1"], input: [1, 1], gain: 1}
  - {at: 5, agents: ["3"], input: [0, 1], gain: 1, turn: 45}
offsets: {}
formation: {shape: line, gap: 1}
max_speed: 1
body: {max_acceleration: 2, delay: 0, pose_error: 0}
selection: lag
epsilon: 1e-09
tree: false
timing: rounds
faults:
  loss: 0
  delay: [0, 0]
  skip: 0
  events: []
tolerance: 0.01
record:
  states: 25
  tempo: []
