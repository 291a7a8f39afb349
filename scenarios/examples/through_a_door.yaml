# Nine robots set off as a grid, file through a door, become a ring, and turn. `scenarios/fleet/demo --door` runs it on
# the ROS 2 nodes.
network: {agents: [r1, r2, r3, r4, r5, r6, r7, r8, r9], range: 4}
step: 0.05
duration: 53
tolerance: 0.05
max_speed: 0.6
spacing: 0.4
body: {max_acceleration: 1, delay: 0.2, pose_error: 0.01}
arena: {min: [-2.5, -2.5], max: [10.5, 2.5]}
obstacles:
  - {wall: [[4, -2.5], [4, -0.6]], radius: 0.05}
  - {wall: [[4, 0.6], [4, 2.5]], radius: 0.05}
formation: {shape: grid, gap: 0.9, at: [-0.9, -0.9]}   # about the input
places: nearest                                        # whoever is nearest takes each place
leaders:
  - {at: 0, agents: [r5], input: [0, 0], path: [{at: 3, input: [0, 0]}, {at: 26, input: [7.5, 0]}]}
  - at: 35
    agents: [r5]
    reselect: false
    input: [7.5, 0]
    formation: {shape: circle, gap: 1.1}
    path: [{at: 40, turn: 0}, {at: 50, turn: 90}]
ros2:
  base: differential
  max_speed: 0.6
  max_turn_rate: 3
  robots:                                              # they start where their odometry does
    r1: {origin: {x: -1.8, y: 1.2, yaw: 0}}
    r2: {origin: {x: -0.4, y: -1.6, yaw: 1.5}}
    r3: {origin: {x: 0.9, y: 1.5, yaw: 3}}
    r4: {origin: {x: -1.6, y: -1, yaw: -1}}
    r5: {origin: {x: 0.2, y: -0.2, yaw: 0.5}}
    r6: {origin: {x: -0.5, y: 1.7, yaw: -2.5}}
    r7: {origin: {x: 1.2, y: -1.3, yaw: 2}}
    r8: {origin: {x: -1.1, y: 0.1, yaw: 1}}
    r9: {origin: {x: 1.4, y: 0.3, yaw: 0}}
