#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace lento {

using AgentId = std::uint32_t;
using LinkId = std::uint32_t;

/// The target listens to the source. The paper writes it (i, j) = (target, source).
struct Link {
  AgentId source = 0;
  AgentId target = 0;
  double weight = 1;

  bool operator==(const Link&) const = default;
};

/// One flag for each link or agent, by id.
using Mask = std::vector<bool>;

/// The items whose flag is set.
template <class Item>
[[nodiscard]] std::vector<Item> masked(const std::vector<Item>& items, const Mask& kept) {
  std::vector<Item> part;
  for (std::size_t index = 0; index < items.size(); ++index) {
    if (kept[index]) part.push_back(items[index]);
  }
  return part;
}

/// The ids whose flag equals `value`.
[[nodiscard]] std::vector<AgentId> ids_where(const Mask& mask, bool value);

/// Numbered agents and their links, in order of target and then source.
class Graph {
 public:
  Graph() = default;
  /// Duplicate links add up; self-loops and zero weights are no links.
  Graph(std::size_t agents, std::vector<Link> links);

  [[nodiscard]] AgentId agents() const { return static_cast<AgentId>(first_link_.size() - 1); }
  [[nodiscard]] std::span<const Link> links() const { return links_; }
  [[nodiscard]] LinkId first_link_into(AgentId target) const { return first_link_[target]; }
  [[nodiscard]] std::span<const Link> links_into(AgentId target) const {
    return links().subspan(first_link_[target], first_link_[target + 1] - first_link_[target]);
  }
  /// `link` is one of `links()`.
  [[nodiscard]] LinkId id_of(const Link& link) const { return static_cast<LinkId>(&link - links_.data()); }
  /// Null if there is no such link.
  [[nodiscard]] const Link* find(AgentId source, AgentId target) const;
  /// d_i, the sum of |w_ij|.
  [[nodiscard]] double degree(AgentId target) const;
  [[nodiscard]] Graph with_links(const Mask& kept) const;
  /// The agents that `kept` marks, numbered anew in the same order, and the links among them.
  [[nodiscard]] Graph with_agents(const Mask& kept) const;

 private:
  std::vector<Link> links_;
  std::vector<LinkId> first_link_{0};
};

/// The links of a graph by source.
class Outgoing {
 public:
  explicit Outgoing(const Graph& graph);

  [[nodiscard]] std::span<const LinkId> from(AgentId source) const {
    return std::span(links_).subspan(first_[source], first_[source + 1] - first_[source]);
  }

 private:
  std::vector<LinkId> links_;
  std::vector<LinkId> first_;
};

}  // namespace lento
