#include "agents/rules/rule.hpp"

template <>
lento::Rule lento::make_rule<lento::Selection::none>() {
  return {.select = [](const Turn& turn) { keep_all(turn.sources); }, .drops_links = false};
}
