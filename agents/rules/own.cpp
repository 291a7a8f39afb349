#include "agents/rules/rule.hpp"

// OwnStages has chosen the sources.
template <>
lento::Rule lento::make_rule<lento::Selection::own>() {
  return {.select = keep_chosen, .needs_own_code = true};
}
