# Five robots are sent to a far room, and find a cart in the corridor that is on no map.
# `scenarios/fleet/demo --far-room` runs it on the ROS 2 nodes.
network: {agents: [r1, r2, r3, r4, r5], range: 4}
step: 0.05
duration: 55
tolerance: 0.05
max_speed: 0.6
spacing: 0.4
body: {max_acceleration: 1, delay: 0.2, pose_error: 0.01, sight: 3}
map: maps/floor.yaml
obstacles:
  - {wall: [[5.2, 5.2], [5.2, 5.5]], radius: 0.25, mapped: false}   # the cart
offsets: {r2: [-0.6, 0.6], r3: [0.6, 0.6], r4: [-0.6, -0.6], r5: [0.6, -0.6]}
leaders:
  - {at: 0, agents: [r1], input: [2.2, 2.2]}
  - {at: 3, agents: [r1], reselect: false, path: {to: [9.6, 2]}}
ros2:
  base: differential
  max_speed: 0.6
  max_turn_rate: 3
  scan_topic: /{robot}/scan
  robots:                                                           # they start where their odometry does
    r1: {origin: {x: 2.2, y: 2.2, yaw: 1.5}}
    r2: {origin: {x: 1.4, y: 3, yaw: 0}}
    r3: {origin: {x: 3, y: 3.1, yaw: 2}}
    r4: {origin: {x: 1.3, y: 1.4, yaw: 1}}
    r5: {origin: {x: 3.1, y: 1.3, yaw: 3}}
