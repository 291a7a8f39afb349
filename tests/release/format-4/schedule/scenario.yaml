network:
  schedule:
  - {at: 0, file: schedule/b75701ae585188ab.csv}
  - {at: 3, file: schedule/ffefc208094b14c1.csv}
  repeat: 6
  keep: all
dynamics: discrete
self_weight: 1
duration: 30
seed: 1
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
  noise: {link: 0.01, process: 0, input: 0}
  quantum: 0.001
  events:
    - {at: 10, stuck: "4"}
    - {at: 20, lie: "2", state: 2}
tolerance: 1e-06
record:
  states: 5
  tempo: []
