# 25 agents start on a grid in the wrong order, change places without touching, and then travel along a path.
network: {agents: 25, range: 2.5}   # each hears whoever is within 2.5 of it
start: {shape: grid, gap: 1, shuffle: true, jitter: 0.2}
formation: {shape: grid, gap: 1}    # agent 1 is at its corner, on the input
max_speed: 0.5
spacing: 0.4
body: {max_acceleration: 1}         # each has mass, and goes to its place in what it estimates the input to be
selection: lag
step: 0.05
duration: 75
tolerance: 0.05
leaders:
  - at: 0
    agents: [1]
    input: [0, 0]
    path:                           # it sets off once the grid has formed
      - {at: 22, input: [0, 0]}
      - {at: 44, input: [7, 2.5]}
      - {at: 64, input: [13, 0]}
