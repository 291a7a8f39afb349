# A formation travels on a bad radio. One agent crashes on the way, and those behind it steer around where it may be.
network: {agents: 16, range: 3}
start: {shape: grid, gap: 1.2}
formation: {shape: grid, gap: 1.2}
max_speed: 0.5
spacing: 0.4
selection: lag
dynamics: continuous
step: 0.05
duration: 60
tolerance: 0.05
timing: free
faults:
  loss: 0.3
  delay: [0, 3]            # in steps
  events:
    - {at: 8, crash: 7}    # only those who have heard it know where it stands
leaders:
  - {at: 0, agents: [1], input: [0, 0], path: [{at: 40, input: [10, 1]}]}
