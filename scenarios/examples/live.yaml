# The same agents on the wall clock, at 50 steps a second, until Ctrl-C.
network:
  generate: {kind: geometric, agents: 100}
timing: live
period: 0.02             # seconds a round
leaders:
  - {at: 0, agents: [1], input: 0}
  - {at: 250, agents: [50], input: 1}   # round 250, so after 5 s
faults: {loss: 0.1}
record: {states: 5}
