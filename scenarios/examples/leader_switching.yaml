# The paper's leader switching. After each switch the agents restore all links and select afresh.
network:
  file: g7.csv           # relative to this file
dynamics: continuous     # so every time below is in seconds
duration: 150
leaders:                 # each phase replaces the one before
  - {at: 0, agents: [1], input: 0.1}
  - {at: 50, agents: [6], input: 0.9}
  - {at: 100, agents: [2, 7], input: 0.1}
selection: probe         # try --set selection=tempo, eigenvector or none
record: {tempo: [3]}     # the report draws agent 3's tempos against their limits
