#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <lento/runtime/network/graph.hpp>

namespace lento {

struct Position {
  double x = 0;
  double y = 0;

  bool operator==(const Position&) const = default;
};

/// A graph whose agents have names. Ids follow the order of the names, so they do not depend on a file's row order.
struct Network {
  Graph graph;
  std::vector<std::string> names;
  std::vector<Position> positions;  ///< For drawing: one for each agent, or none.

  [[nodiscard]] std::optional<AgentId> find(std::string_view name) const;
  /// The agents that `kept` marks, and the links among them.
  [[nodiscard]] Network with_agents(const Mask& kept) const;
  /// The names in lists such as `1,5`. A comma inside an agent's name, as in `(0, 0)`, parts nothing.
  [[nodiscard]] std::vector<std::string> names_in(std::span<const std::string> lists) const;
  [[nodiscard]] std::vector<std::string> names_of(std::span<const AgentId> agents) const;
};

struct NamedLink {
  std::string source;
  std::string target;
  double weight = 1;
};

/// Throws InputError for an unusable name or weight.
[[nodiscard]] Network make_network(const std::vector<NamedLink>& links);

}  // namespace lento
