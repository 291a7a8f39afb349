#include "agents/rules/rule.hpp"

constinit const lento::Rule lento::none_rule{[](const Turn& turn) { keep_all(turn.sources); }};
