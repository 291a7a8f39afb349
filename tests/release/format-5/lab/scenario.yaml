network:
  file: network.csv
  keep: all
  range: 6
dynamics: discrete
step: 0.1
self_weight: 1
duration: 3
seed: 1
initial: random
leaders:
  - {at: 0, agents: ["r1"], input: [1, 0], gain: 1}
offsets: {"r2": [0, 1]}
max_speed: 0.3
spacing: 0.4
body: {max_acceleration: 0.8, delay: 0.2, pose_error: 0.03}
selection: lag
epsilon: 1e-09
tree: false
timing: rounds
faults:
  loss: 0
  delay: [0, 0]
  skip: 0
  events: []
tolerance: 0.06
record:
  states: 1
  tempo: []
ros2:
  topic_prefix: "/lento"
  frame: "map"
  supervised: false
  base: differential
  max_speed: 0.3
  max_turn_rate: 1.5
  odometry_timeout: 0.5
  odom_topic: "/{robot}/odom"
  cmd_vel_topic: "/{robot}/cmd_vel"
  reverse: false
  scan_topic: "/{robot}/scan"
  tf_topic: "/{robot}/tf"
  robots:
    "r2":
      base: differential
      max_speed: 0.3
      max_turn_rate: 1.5
      odometry_timeout: 0.5
      odom_topic: "/{robot}/odom"
      cmd_vel_topic: "/{robot}/cmd_vel"
      scan_origin: {x: 0, y: 0, yaw: 0}
      accept_unknown_age: true
