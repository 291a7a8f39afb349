#include "agents/rules/rule.hpp"
#include <lento/agents/guard.hpp>

// The host has chosen the sources.
constinit const lento::Rule lento::eigenvector_rule{[](const Turn& turn) {
  turn.memory.support = prune_under_guard(turn.rules, turn.leads(), turn.memory.support, turn.sources, turn.now);
}};
