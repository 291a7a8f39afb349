#include <algorithm>
#include <limits>
#include <numeric>
#include <queue>

#include <fmt/format.h>

#include "runtime/network/spectrum/lag.hpp"
#include "runtime/network/spectrum/leader_search.hpp"
#include <lento/runtime/network/components.hpp>

namespace lento {
namespace {

constexpr double far_away = std::numeric_limits<double>::infinity();

struct Ranked {
  double rank = 0;
  AgentId agent = 0;
  auto operator<=>(const Ranked&) const = default;  // NOLINT(modernize-use-nullptr): it misreads the comparison with 0.
};

/// The lag over one chain of links, from the nearest of some roots. It bounds the least lag, and is quick to update.
struct Chains {
  explicit Chains(AgentId agents) : lag(agents, far_away), root(agents) {}

  /// `for_each_next(agent, visit)` offers the agents one link on, with the link's weight.
  void grow(std::span<const AgentId> roots, const auto& for_each_next) {
    std::priority_queue<Ranked, std::vector<Ranked>, std::greater<>> open;
    for (const AgentId agent : roots) open.push({lag[agent] = 0, root[agent] = agent});
    while (!open.empty()) {
      const Ranked from = open.top();
      open.pop();
      if (from.rank > lag[from.agent]) continue;
      for_each_next(from.agent, [&](AgentId next, double weight) {
        const double through = from.rank + 1 + 1 / std::abs(weight);
        if (through >= lag[next]) return;
        root[next] = root[from.agent];
        open.push({lag[next] = through, next});
      });
    }
  }

  std::vector<double> lag;
  std::vector<AgentId> root;
};

/// Spreads the leaders out, moves each to the middle of those that it serves, and then tries single swaps.
class LeaderSearch {
 public:
  explicit LeaderSearch(const Graph& graph)
      : graph_(graph), outgoing_(graph), components_(graph), is_source_(components_.count()) {}

  LeaderChoice find(std::size_t count) {
    std::vector<AgentId> leaders = must_lead(graph_, components_);
    for (const AgentId leader : leaders) is_source_[components_.of(leader)] = true;
    spread(leaders, count);
    judge(leaders);
    for (double before = far_away; best_.greatest_lag < before && spent_ < effort / 2;) {
      before = best_.greatest_lag;
      center(best_.leaders);
    }
    while (spent_ < effort && improves_by_swaps()) {
    }
    std::sort(best_.leaders.begin(), best_.leaders.end());
    return best_;
  }

 private:
  /// In visits of a link or an agent: a few seconds.
  static constexpr double effort = 3e7;

  void grow_downstream(Chains& chains, std::span<const AgentId> roots) const {
    chains.grow(roots, [&](AgentId agent, const auto& visit) {
      for (const LinkId id : outgoing_.from(agent)) visit(graph_.links()[id].target, graph_.links()[id].weight);
    });
  }

  /// Returns each agent's lag, and keeps the choice if it is the best so far. The sum of all lags breaks a tie.
  std::vector<double> judge(const std::vector<AgentId>& leaders) {
    spent_ += static_cast<double>(graph_.links().size() + graph_.agents());
    Plant plant{std::vector<double>(graph_.agents()), 1};
    for (const AgentId leader : leaders) plant.gains[leader] = 1;
    std::vector<double> lags = least_lags(graph_, outgoing_, plant);
    const double greatest = *std::max_element(lags.begin(), lags.end());
    const double sum = std::accumulate(lags.begin(), lags.end(), 0.0);
    if (best_.leaders.empty() || greatest < best_.greatest_lag || (greatest == best_.greatest_lag && sum < best_sum_)) {
      best_ = {leaders, greatest};
      best_sum_ = sum;
    }
    return lags;
  }

  /// Each further leader is the agent farthest from those before.
  void spread(std::vector<AgentId>& leaders, std::size_t count) const {
    Chains chains(graph_.agents());
    grow_downstream(chains, leaders);
    std::priority_queue<Ranked> farthest;
    for (AgentId agent = 0; agent < graph_.agents(); ++agent) farthest.push({chains.lag[agent], agent});
    while (leaders.size() < count) {
      const Ranked next = farthest.top();
      farthest.pop();
      if (next.rank == chains.lag[next.agent]) {
        grow_downstream(chains, {&leaders.emplace_back(next.agent), 1});
      } else {
        farthest.push({chains.lag[next.agent], next.agent});
      }
    }
  }

  /// A leader serves the agents nearest to it. It moves to the one of them that is least far from any that has been
  /// last.
  void center(std::vector<AgentId> leaders) {
    constexpr int moves = 6;
    Chains served(graph_.agents());
    grow_downstream(served, leaders);
    const std::vector<AgentId> first = leaders;
    std::vector<double> worst_chain(graph_.agents());
    const auto best_of_each = [&](const auto& rank_of) {
      std::vector<Ranked> best(graph_.agents(), {-far_away, 0});
      for (const AgentId leader : first) best[leader].agent = leader;
      for (AgentId agent = 0; agent < graph_.agents(); ++agent) {
        if (const double rank = rank_of(agent); rank > best[served.root[agent]].rank)
          best[served.root[agent]] = {rank, agent};
      }
      std::vector<AgentId> chosen(first.size());
      std::transform(first.begin(), first.end(), chosen.begin(), [&](AgentId leader) { return best[leader].agent; });
      return chosen;
    };
    for (int move = 0; move < moves; ++move) {
      const std::vector<double> lags = judge(leaders);
      Chains upstream(graph_.agents());
      upstream.grow(best_of_each([&](AgentId agent) { return lags[agent]; }), [&](AgentId agent, const auto& visit) {
        for (const Link& link : graph_.links_into(agent)) {
          if (served.root[link.source] == served.root[agent]) visit(link.source, link.weight);
        }
      });
      leaders = best_of_each([&](AgentId agent) {
        worst_chain[agent] = std::max(worst_chain[agent], upstream.lag[agent]);
        return may_replace(served.root[agent], agent) ? -worst_chain[agent] : -far_away;
      });
    }
    judge(leaders);
  }

  /// A part that listens to no other has to keep a leader.
  [[nodiscard]] bool may_replace(AgentId leader, AgentId agent) const {
    return !is_source_[components_.of(leader)] || components_.of(agent) == components_.of(leader);
  }

  /// The agents nearest to a leader are tried in its place first.
  bool improves_by_swaps() {
    const std::vector<AgentId> start = best_.leaders;
    Chains served(graph_.agents());
    grow_downstream(served, start);
    std::vector<Ranked> nearest;
    for (AgentId agent = 0; agent < graph_.agents(); ++agent) nearest.push_back({served.lag[agent], agent});
    std::sort(nearest.begin(), nearest.end());
    for (const bool own_leader : {true, false}) {
      for (const Ranked& candidate : nearest) {
        for (std::size_t index = 0; index < start.size() && spent_ < effort; ++index, ++spent_) {
          std::vector<AgentId>& best = best_.leaders;
          if ((start[index] == served.root[candidate.agent]) != own_leader ||
              std::count(best.begin(), best.end(), candidate.agent) > 0)
            continue;
          std::vector<AgentId> leaders = best;
          leaders[index] = candidate.agent;
          judge(leaders);
        }
      }
    }
    return best_.leaders != start;
  }

  const Graph& graph_;
  Outgoing outgoing_;
  Components components_;
  Mask is_source_;  ///< By component.
  LeaderChoice best_{{}, far_away};
  double best_sum_ = far_away;
  double spent_ = 0;
};

}  // namespace

LeaderChoice suggest_leaders(const Graph& graph, std::size_t count) { return LeaderSearch(graph).find(count); }

LeaderChoice suggest_leaders(const Network& network, std::int64_t count, const Place& option) {
  const std::vector<std::string> needed = network.names_of(must_lead(network.graph, Components(network.graph)));
  if (count < std::ssize(needed)) {
    throw InputError(
        option,
        fmt::format("{} is too few: each of the {} parts that listen to no other needs a leader, such as {}", count,
                    needed.size(), list_some(needed)),
        fmt::format("ask for at least {}", needed.size()));
  }
  if (count > std::ssize(network.names))
    throw InputError(option, fmt::format("{} is more than the network has agents", count),
                     fmt::format("ask for at most {}", network.names.size()));
  return suggest_leaders(network.graph, static_cast<std::size_t>(count));
}

}  // namespace lento
