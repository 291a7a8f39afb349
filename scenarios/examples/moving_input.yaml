# The input moves along a path, and each agent trails it by its lag. Compare --set selection=probe, and none.
network:
  generate: {kind: grid, agents: 49}
selection: lag           # the links that give every agent its least lag
duration: 400
initial: 0
leaders:
  - at: 0
    agents: [1]
    input: 0
    path:                # straight from point to point; or the name of a CSV file of time,x
      - {at: 100, input: 10}
      - {at: 160, input: 10}
      - {at: 260, input: 4}
