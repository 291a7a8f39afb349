# Leaders with different inputs hold the others inside the triangle that the inputs span.
# Where in it depends on the links, so by default all are kept: compare --set selection=lag.
network:
  generate: {kind: grid, agents: 25}
duration: 300
leaders:
  - at: 0
    agents: [1, 5, 23]
    input: [0, 4]        # for the leaders that `inputs` does not name
    inputs: {5: [4, 4], 23: [2, 0]}
