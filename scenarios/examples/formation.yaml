# A wedge in the plane. Each agent settles at the input plus its offset.
network:
  file: g7.csv
dynamics: continuous
duration: 60
offsets:                 # agent 1 has none, so it is the tip; give three numbers for 3-D
  2: [-1, 1]
  3: [-2, 2]
  4: [-3, 3]
  7: [-1, -1]
  6: [-2, -2]
  5: [-3, -3]
leaders:
  - {at: 0, agents: [1], input: [8, 0]}
  - {at: 30, agents: [6], input: [16, 6]}
