# Twelve agents on a circle each go to the opposite side. All turn right when hindered, so they go round one another.
network:
  generate: {kind: ring, agents: 12, degree: 2}   # fixed links; for the spacing, each also hears whoever is near
start: {shape: circle, gap: 1.2, turn: 180}
formation: {shape: circle, gap: 1.2}
max_speed: 0.5
spacing: 0.4
selection: lag
dynamics: continuous
step: 0.05
duration: 30
tolerance: 0.05
leaders:
  - {at: 0, agents: [1], input: [0, 0]}
