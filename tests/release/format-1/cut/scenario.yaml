network:
  file: network.csv
  keep: all
dynamics: discrete
self_weight: 1
duration: 30
seed: 1
initial: random
leaders:
  - {at: 0, agents: ["1"], input: 1, gain: 1}
offsets: {}
selection: probe
epsilon: 1e-09
tree: false
timing: free
timeout: 20
faults:
  loss: 0
  delay: [0, 0]
  skip: 0
  events:
    - {at: 2, cut: ["3", "5"]}
tolerance: 0.01
record:
  states: 10
  tempo: ["2"]
