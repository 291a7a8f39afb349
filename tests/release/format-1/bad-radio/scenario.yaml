network:
  file: network.csv
  keep: all
  positions: positions.csv
dynamics: discrete
self_weight: 1
duration: 60
seed: 4
initial: random
leaders:
  - {at: 0, agents: ["1"], input: 1, gain: 1}
offsets: {}
selection: probe
epsilon: 1e-09
tree: false
timing: free
timeout: 8
faults:
  loss: 0.2
  delay: [0, 2]
  skip: 0.1
  events:
    - {at: 4, crash: "2"}
    - {at: 6, cut: ["6", "5"]}
    - {at: 30, restart: "2"}
    - {at: 40, mend: ["6", "5"]}
tolerance: 1e-06
record:
  states: 20
  tempo: []
