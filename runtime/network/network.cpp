#include <algorithm>

#include "runtime/base/limits.hpp"
#include <lento/runtime/network/builder.hpp>
#include <lento/runtime/network/network.hpp>
#include <lento/runtime/network/text.hpp>

namespace lento {

std::optional<AgentId> Network::find(std::string_view name) const {
  name = trim(name);
  // Most networks number their agents from 0 or 1, and logs look up millions of names.
  if (const auto number = parse_count(name)) {
    for (const std::uint64_t guess : {*number - 1, *number}) {
      if (guess < names.size() && names[guess] == name) return static_cast<AgentId>(guess);
    }
  }
  const auto found = std::lower_bound(names.begin(), names.end(), name, name_less);
  if (found == names.end() || *found != name) return std::nullopt;
  return static_cast<AgentId>(found - names.begin());
}

Network Network::with_agents(const Mask& kept) const {
  return {graph.with_agents(kept), masked(names, kept), masked(positions, kept)};
}

std::vector<std::string> Network::names_of(std::span<const AgentId> agents) const {
  std::vector<std::string> found;
  found.reserve(agents.size());
  for (const AgentId agent : agents) found.push_back(names[agent]);
  return found;
}

std::vector<std::string> Network::names_in(std::span<const std::string> lists) const {
  std::vector<std::string> found;
  for (std::string_view rest : lists) {
    while (!rest.empty()) {
      std::size_t length = std::min(rest.find(','), rest.size());
      for (std::size_t end = length; end < rest.size() && end <= limits::name_bytes;) {
        end = std::min(rest.find(',', end + 1), rest.size());
        if (find(rest.substr(0, end))) length = end;
      }
      found.emplace_back(trim(rest.substr(0, length)));
      rest.remove_prefix(std::min(length + 1, rest.size()));
    }
  }
  return found;
}

Network make_network(const std::vector<NamedLink>& links) {
  NetworkBuilder builder("");
  for (const NamedLink& link : links)
    builder.add_link(builder.agent(link.source), builder.agent(link.target), link.weight);
  return std::move(builder).build().network;
}

}  // namespace lento
