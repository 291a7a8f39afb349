#include <utility>

#include "agents/rules/rule.hpp"

namespace lento {
namespace {

template <std::size_t... Index>
std::array<Rule, sizeof...(Index)> make_rules(std::index_sequence<Index...> /*indices*/) {
  return {make_rule<Selection{Index}>()...};
}

}  // namespace

const Rule& rule_of(Selection selection) {
  static const auto rules = make_rules(std::make_index_sequence<selection_names.size()>());
  return rules.at(static_cast<std::size_t>(selection));
}

}  // namespace lento
