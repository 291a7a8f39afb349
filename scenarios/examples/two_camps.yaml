# A signed network (Altafini's model): a negative weight follows the opposite of the source's state.
# Negative links run only between {a, b, c} and {x, y, z}, so the camps end at +1 and -1.
network:
  links:                 # source, target, weight
    - [a, b]
    - [b, a]
    - [b, c]
    - [c, a]
    - [c, x, -1]
    - [x, y]
    - [y, x]
    - [y, z]
    - [z, x]
    - [z, b, -1]
duration: 80
leaders:
  - {at: 0, agents: [a], input: 1}
