#include <algorithm>
#include <iostream>
#include <limits>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "commands.hpp"
#include "runtime/log/json_text.hpp"
#include "runtime/network/spectrum/leader_search.hpp"
#include <lento/runtime/analysis/wording.hpp>
#include <lento/runtime/network/balance.hpp>
#include <lento/runtime/network/components.hpp>
#include <lento/runtime/network/read_network.hpp>

namespace lento {
namespace {

struct Findings {
  explicit Findings(const Network& network)
      : components(network.graph),
        leaders(network.names_of(must_lead(network.graph, components))),
        balance(find_balance(network.graph)) {
    for (const Link& link : network.graph.links()) {
      total_weight += link.weight;
      least_weight = std::min(least_weight, link.weight);
      greatest_weight = std::max(greatest_weight, link.weight);
    }
  }

  Components components;
  std::vector<std::string> leaders;
  Balance balance;
  double total_weight = 0;
  double least_weight = std::numeric_limits<double>::infinity();
  double greatest_weight = -least_weight;
  std::optional<LeaderChoice> suggested;
};

constexpr const char* suggestion_caveat = "the suggestion is a heuristic, so better leaders may exist";

std::string json_list(std::vector<std::string> texts) {
  for (std::string& text : texts) text = json_text(text);
  return fmt::format("[{}]", fmt::join(texts, ", "));
}

std::string findings_json(const LoadedNetwork& loaded, const Findings& found) {
  std::vector<std::string> entries;
  const auto put = [&](std::string_view key, const auto& value) {
    entries.push_back(fmt::format("  \"{}\": {}", key, value));
  };
  std::vector<std::string> gains;
  for (const ImpliedLeader& leader : loaded.leaders)
    gains.push_back(fmt::format("{}: {}", json_text(leader.agent), leader.gain));
  put("format", json_text(loaded.format));
  put("agents", loaded.network.names.size());
  put("links", loaded.network.graph.links().size());
  put("total_weight", found.total_weight);
  put("components", found.components.count());
  put("largest_component", found.components.largest().size());
  put("must_lead", json_list(found.leaders));
  put("laplacian_leaders", fmt::format("{{{}}}", fmt::join(gains, ", ")));
  put("balanced", found.balance.balanced());
  put("positions", !loaded.network.positions.empty());
  put("duplicates", loaded.duplicates);
  put("self_loops", loaded.self_loops);
  put("zero_weights", loaded.zero_weights);
  std::vector<std::string> notes = loaded.notes;
  if (found.suggested) {
    put("suggested_leaders", json_list(loaded.network.names_of(found.suggested->leaders)));
    put("suggested_lag", std::min(found.suggested->greatest_lag, std::numeric_limits<double>::max()));
    notes.emplace_back(suggestion_caveat);
  }
  put("notes", json_list(notes));
  return fmt::format("{{\n{}\n}}\n", fmt::join(entries, ",\n"));
}

std::string findings_text(const LoadedNetwork& loaded, const Findings& found) {
  const Network& network = loaded.network;
  const auto links = network.graph.links();
  TextTable rows{{"format", loaded.format},
                 {"agents", fmt::format("{}: {}{}", grouped(network.names.size()), list_some(network.names),
                                        network.positions.empty() ? "" : "; with positions")}};
  if (links.empty()) {
    rows.push_back({"links", "0"});
  } else {
    rows.push_back({"links", fmt::format("{}, such as {} → {}: agent {} listens to agent {}", grouped(links.size()),
                                         network.names[links[0].source], network.names[links[0].target],
                                         network.names[links[0].target], network.names[links[0].source])});
    rows.push_back({"weights", fmt::format("from {:.6g} to {:.6g}, {:.9g} in all", found.least_weight,
                                           found.greatest_weight, found.total_weight)});
  }
  if (found.least_weight < 0) {
    rows.push_back({"signs", found.balance.balanced()
                                 ? "balanced: two camps"
                                 : "unbalanced, so only selection: none can run; see the cycle through " +
                                       list_some(network.names_of(found.balance.odd_cycle), 20)});
  }
  rows.push_back({"merged", grouped(loaded.duplicates) + " duplicate links, by adding their weights"});
  rows.push_back({"dropped", fmt::format("{} self-loops, {} zero weights", grouped(loaded.self_loops),
                                         grouped(loaded.zero_weights))});
  const bool is_connected = found.components.count() == 1;
  rows.push_back({"components", is_connected ? "1: strongly connected"
                                             : fmt::format("{} strong ones; the largest has {} agents",
                                                           grouped(found.components.count()),
                                                           grouped(found.components.largest().size()))});
  rows.push_back({"must lead", is_connected
                                   ? "any one agent"
                                   : fmt::format("one agent of each component that listens to no other ({}): {}",
                                                 grouped(found.leaders.size()), list_some(found.leaders, 10))});
  const auto is_mutual = [&](const Link& link) { return network.graph.find(link.target, link.source) != nullptr; };
  if (!is_connected && !links.empty() && std::none_of(links.begin(), links.end(), is_mutual))
    rows.push_back({"note", "no link has a reverse; if they go both ways, use --two-way"});
  std::vector<std::string> leaders;
  for (const ImpliedLeader& leader : loaded.leaders)
    leaders.push_back(fmt::format("{} (gain {:.6g})", leader.agent, leader.gain));
  if (!leaders.empty()) rows.push_back({"leaders", "by the Laplacian's diagonal: " + list_some(leaders, 10)});
  if (const auto& choice = found.suggested) {
    rows.push_back({"suggested", list_some(network.names_of(choice->leaders), choice->leaders.size())});
    rows.push_back({"their lag", fmt::format("at most {} rounds, with selection: lag; {}",
                                             rounded(choice->greatest_lag), suggestion_caveat)});
  }
  for (const std::string& note : loaded.notes) rows.push_back({"note", note});
  return aligned(rows);
}

}  // namespace

ExitCode inspect_command(const InspectArguments& arguments) {
  const LoadedNetwork loaded = read_network(arguments.file, arguments.network.read_options());
  Findings found(loaded.network);
  if (arguments.suggest_leaders)
    found.suggested = suggest_leaders(loaded.network, *arguments.suggest_leaders, {"--suggest-leaders"});
  std::cout << (arguments.json ? findings_json(loaded, found) : findings_text(loaded, found));
  return ExitCode::done;
}

}  // namespace lento
