# Seven differential-drive robots on the paper's G7. The ROS 2 nodes drive them, and `lento run` predicts it.
network:
  links: [[r1, r2], [r1, r7], [r2, r1], [r2, r3], [r3, r4], [r3, r5], [r4, r1],
          [r4, r6], [r5, r3], [r6, r1], [r6, r3], [r6, r5], [r7, r6]]
step: 0.02               # 50 Hz
timing: live
send:                    # robots speak when they have news
  every: 0.1             # seconds between heartbeats
  within: 0.01           # meters that an estimate may be off
selection: lag
max_speed: 1             # m/s
body:                    # what the bases do at worst
  max_acceleration: 1    # m/s²
  delay: 0.2             # seconds from a pose until a command has its effect
  pose_error: 0.01       # meters
spacing: 0.4             # meters between the robots' centers
tolerance: 0.05          # meters
offsets:                 # a wedge with r1 at its tip
  {r2: [-0.6, 0.6], r3: [-1.2, 1.2], r4: [-1.8, 1.8], r7: [-0.6, -0.6], r6: [-1.2, -1.2], r5: [-1.8, -1.8]}
leaders:
  - {at: 0, agents: [r1], input: [4, 0]}
ros2:
  base: differential
  max_speed: 1           # m/s
  max_turn_rate: 3       # rad/s
  robots:                # where each robot's odometry starts, in the frame that they share
    r1: {origin: {x: 0, y: 0, yaw: 0}}
    r2: {origin: {x: 0, y: 1, yaw: 1.5}}
    r3: {origin: {x: 0, y: 2, yaw: 3}}
    r4: {origin: {x: 0, y: 3, yaw: -1}}
    r5: {origin: {x: 0, y: -3, yaw: 0.5}}
    r6: {origin: {x: 0, y: -2, yaw: -2.5}}
    r7: {origin: {x: 0, y: -1, yaw: 2}}
