#include "agents/rules/rule.hpp"

template <>
lento::Rule lento::make_rule<lento::Selection::none>() {
  return {.select = [](const RuleContext& context) { keep_all(context.sources); },
          .is_at_rest = always_at_rest,
          .drops_links = false};
}
