# One leader among 100,000 agents. With all links it would take millions of rounds.
network:
  generate: {kind: random, agents: 100000, degree: 4}
duration: 100
leaders:
  - {at: 0, agents: [1], input: 1}
record: {states: 5}      # every fifth round; settling_time is exact all the same
