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
  - {at: 0, agents: ["1"], input: [1.5, 2], gain: 1, path: [{at: 2.777777777777778, input: [1.5, 3]}], wait: 1}
offsets: {}
start: {shape: line, gap: 0.7, at: [1.5, 2]}
formation: {shape: line, gap: 0.7}
max_speed: 0.6
spacing: 0.4
body: {max_acceleration: 1, delay: 0, pose_error: 0, sight: 2}
map: maps/5c19f4ef4394d0a1.yaml
obstacles:
  - {at: [3, 1], radius: 0.1, mapped: false}
selection: lag
epsilon: 1e-09
tree: false
timing: free
timeout: 2
send: {every: 0.5, within: 0.01}
faults:
  loss: 0
  delay: [0, 0]
  skip: 0
  events: []
tolerance: 0.05
record:
  states: 20
  tempo: []
