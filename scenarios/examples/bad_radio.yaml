# Robots on a radio that loses and delays messages, and one of them crashes for a while.
network:
  generate: {kind: ring, agents: 12, degree: 2}   # each listens to both neighbors
timing: free             # nobody waits for a message; the seed replays the run exactly
seed: 1
duration: 700
leaders:
  - {at: 0, agents: [1], input: 1}
faults:
  loss: 0.3              # of the messages
  delay: [0, 5]          # steps, uniform, so messages also overtake one another
  skip: 0.1              # of each agent's steps
  events:
    - {at: 10, crash: 2}     # agent 3 notices the silence, and turns to agent 4
    - {at: 400, restart: 2}  # it comes back knowing nothing
