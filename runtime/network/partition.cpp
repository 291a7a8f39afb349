#include <chrono>
#include <csignal>
#include <functional>
#include <metis.h>
#include <optional>
#include <sys/mman.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

#include "runtime/network/partition.hpp"

namespace lento {
namespace {

using Clock = std::chrono::steady_clock;

/// A child hangs if it needs a lock that another thread held at the fork, as under some allocators.
void wait_or_kill(pid_t child, Clock::time_point deadline) {
  while (waitpid(child, nullptr, WNOHANG) == 0) {
    if (Clock::now() > deadline) kill(child, SIGKILL);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

/// METIS replaces the handlers of SIGTERM and SIGABRT and reseeds rand(), which the host program must not see.
std::optional<std::vector<idx_t>> in_child_process(std::size_t count, Clock::time_point deadline,
                                                   const std::function<bool(idx_t*)>& fill) {
  const std::size_t bytes = (count + 1) * sizeof(idx_t);
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) return std::nullopt;  // NOLINT(performance-no-int-to-ptr): in the macro
  const std::span shared(static_cast<idx_t*>(memory), count + 1);
  const pid_t child = fork();
  if (child == 0) {
    shared.back() = fill(shared.data()) ? 1 : 0;
    _exit(0);
  }
  if (child > 0) wait_or_kill(child, deadline);
  std::optional<std::vector<idx_t>> result;
  if (shared.back() == 1) result.emplace(shared.begin(), shared.end() - 1);
  munmap(memory, bytes);
  return result;
}

}  // namespace

std::vector<std::uint32_t> partition(const Graph& graph, std::uint32_t parts) {
  std::vector<std::uint32_t> part_of(graph.agents());
  for (AgentId agent = 0; agent < graph.agents(); ++agent)
    part_of[agent] = static_cast<std::uint32_t>(std::uint64_t{agent} * parts / graph.agents());
  constexpr std::uint32_t least_per_part = 8;  // METIS leaves parts empty below this, and prints about it.
  if (parts == 1 || graph.agents() / parts < least_per_part || graph.links().empty()) return part_of;

  // METIS wants an undirected graph. An edge weighs the number of links on it.
  std::vector<Link> both_ways;
  both_ways.reserve(2 * graph.links().size());
  for (const Link& link : graph.links())
    both_ways.insert(both_ways.end(), {{link.source, link.target, 1}, {link.target, link.source, 1}});
  const Graph undirected(graph.agents(), std::move(both_ways));
  std::vector<idx_t> starts;
  std::vector<idx_t> neighbors;
  std::vector<idx_t> weights;
  for (AgentId agent = 0; agent <= graph.agents(); ++agent)
    starts.push_back(static_cast<idx_t>(undirected.first_link_into(agent)));
  for (const Link& link : undirected.links()) {
    neighbors.push_back(static_cast<idx_t>(link.source));
    weights.push_back(static_cast<idx_t>(link.weight));
  }
  auto agents = static_cast<idx_t>(graph.agents());
  auto part_count = static_cast<idx_t>(parts);
  idx_t constraints = 1;
  idx_t crossing = 0;
  // Far more than it takes. To give up costs only speed, since no result depends on the parts.
  const Clock::time_point deadline =
      Clock::now() + std::chrono::seconds(3) + std::chrono::microseconds(20) * (graph.agents() + std::ssize(neighbors));
  const std::optional<std::vector<idx_t>> result = in_child_process(graph.agents(), deadline, [&](idx_t* found) {
    return METIS_PartGraphRecursive(&agents, &constraints, starts.data(), neighbors.data(), nullptr, nullptr,
                                    weights.data(), &part_count, nullptr, nullptr, nullptr, &crossing,
                                    found) == METIS_OK;
  });
  if (!result) return part_of;
  const std::vector<idx_t>& found = *result;
  Mask used(parts);
  for (const idx_t part : found) used[static_cast<std::size_t>(part)] = true;
  if (ids_where(used, false).empty()) part_of.assign(found.begin(), found.end());
  return part_of;
}

}  // namespace lento
