#include "agents/rules/rule.hpp"

template <>
lento::Rule lento::make_rule<lento::Selection::eigenvector>() {
  return {
      .select = keep_chosen, .is_at_rest = always_at_rest, .needs_fixed_network = true, .needs_central_links = true};
}
