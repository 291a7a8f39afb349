network:
  file: network.csv
  keep: all
  range: 3
dynamics: discrete
step: 0.05
self_weight: 1
duration: 8
seed: 1
initial: random
leaders:
  - {at: 0, agents: ["a"], input: [0, 0], gain: 1, path: [{at: 4, input: [1, 0], turn: 30}], turn: 0}
offsets: {}
start: {shape: line, gap: 0.8}
formation: {shape: line, gap: 0.8, turn: 90}
max_speed: 0.5
spacing: 0.4
body: {max_acceleration: 1, delay: 0.1, pose_error: 0.01}
places: nearest
obstacles:
  - {at: [1.5, 1.5], radius: 0.2}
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
