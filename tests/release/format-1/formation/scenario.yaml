network:
  file: network.csv
  keep: all
dynamics: continuous
step: 0.1
self_weight: 1
duration: 6
seed: 1
initial: {"3": [4, 4]}
leaders:
  - {at: 0, agents: ["1"], input: [1, 2], gain: 1}
offsets: {"2": [-1, 1], "7": [-1, -1]}
selection: eigenvector
epsilon: 1e-09
tree: true
timing: rounds
faults:
  loss: 0
  delay: [0, 0]
  skip: 0
  events: []
tolerance: 1e-06
record:
  states: 20
  tempo: []
ros2:
  topic_prefix: "/lento"
  base: differential
  max_speed: 1
  max_turn_rate: 1.5
  odometry_timeout: 0.5
  odom_topic: "/{robot}/odom"
  cmd_vel_topic: "/{robot}/cmd_vel"
  origin: {x: 0, y: 0, z: 0, yaw: 0}
  robots:
    "2":
      base: holonomic
      max_speed: 1
      max_turn_rate: 1.5
      odometry_timeout: 0.5
      odom_topic: "/{robot}/odom"
      cmd_vel_topic: "/{robot}/cmd_vel"
      origin: {x: 1, y: 0, z: 0, yaw: 2}
