# Twelve robots cross a floor to a far room, where they form a ring. Their path waits for those that queue at the doors.
network: {agents: 12, range: 2.5}
duration: 60
tolerance: 0.05
max_speed: 0.5
spacing: 0.4
body: {max_acceleration: 1, delay: 0.1, pose_error: 0.01}
map: maps/floor.yaml
start: {shape: grid, gap: 0.7, at: [1.15, 1.5]}
formation: {shape: grid, gap: 0.7, at: [-1.05, -0.7]}
places: nearest
leaders:
  - {at: 0, agents: [6], input: [2.2, 2.2], wait: 1.5, path: {to: [9.5, 2.2], speed: 0.4}}
  - {at: 52, agents: [6], input: [9.5, 2.2], formation: {shape: circle, gap: 0.65}, reselect: false}
