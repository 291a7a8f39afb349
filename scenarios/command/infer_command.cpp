#include <algorithm>
#include <iostream>

#include <fmt/format.h>

#include "commands.hpp"
#include "runtime/analysis/infer/infer.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/log/ownership.hpp"
#include <lento/runtime/analysis/wording.hpp>
#include <lento/runtime/network/read_network.hpp>

namespace lento {
namespace {

InferOptions infer_options(const InferArguments& arguments, const Network& network) {
  InferOptions options{{}, {}, arguments.gain};
  if (!arguments.dynamics.empty()) options.dynamics = parse_choice<Dynamics>(arguments.dynamics, "--dynamics", {});
  if (!(arguments.gain > 0 && arguments.gain <= limits::magnitude))
    throw InputError({"--gain"}, fmt::format("{} is not a positive finite number", arguments.gain),
                     "use one such as 1");
  for (const std::string& name : network.names_in(arguments.leaders)) {
    const std::optional<AgentId> agent = network.find(name);
    if (!agent)
      throw InputError({"--leaders"}, in_quotes(name) + " is not an agent",
                       suggest(name, network.names) + "the network has " + list_some(network.names));
    options.leaders.push_back(*agent);
  }
  return options;
}

std::string advice_csv(const Network& network, const Advice& advice) {
  std::string text = "source,target,weight,tempo,uncertainty,keep,reason\n";
  for (const Link& link : network.graph.links()) {
    const LinkAdvice& one = advice.links[network.graph.id_of(link)];
    text +=
        fmt::format("{},{},{},{},{:d},{}\n", csv_cell(network.names[link.source]), csv_cell(network.names[link.target]),
                    link.weight, one.tempo ? fmt::format("{},{}", *one.tempo, one.uncertainty) : ",", one.keep(),
                    name_of(one.reason));
  }
  return text;
}

std::string advice_table(const Network& network, const Advice& advice) {
  constexpr std::size_t most_rows = 40;
  TextTable rows{{"source", "target", "tempo", "advice"}};
  for (const Link& link : network.graph.links().first(std::min(advice.links.size(), most_rows))) {
    const LinkAdvice& one = advice.links[network.graph.id_of(link)];
    rows.push_back({network.names[link.source], network.names[link.target],
                    one.tempo ? fmt::format("{:.4f} ± {:.2g}", *one.tempo, one.uncertainty) : "unknown",
                    fmt::format("{}: {}", one.keep() ? "keep" : "drop", name_of(one.reason))});
  }
  return aligned(rows) + (advice.links.size() > most_rows ? fmt::format("and {} more links; --out writes them all\n",
                                                                        grouped(advice.links.size() - most_rows))
                                                          : "");
}

std::string advice_summary(const Network& network, const Advice& advice) {
  const auto count = [&](Reason reason) {
    return static_cast<std::size_t>(std::count_if(advice.links.begin(), advice.links.end(),
                                                  [&](const LinkAdvice& link) { return link.reason == reason; }));
  };
  TextTable rows{{"keep", fmt::format("{} of {} links; for {} of them the data cannot tell",
                                      grouped(advice.links.size() - count(Reason::faster)),
                                      grouped(advice.links.size()), grouped(count(Reason::unsure)))},
                 {"leaders", advice.leaders.empty() ? "unknown" : list_some(network.names_of(advice.leaders))}};
  if (advice.fitted_from && advice.observed_rate)
    rows.push_back({"fit", fmt::format("one mode from time {:.12g} on, decaying at the rate {:.3g}",
                                       *advice.fitted_from, *advice.observed_rate)});
  if (advice.speedup) {
    rows.push_back({"predicted gain",
                    fmt::format("{}× the rate of convergence: the {} model's eigenvalue goes from {} to {}",
                                rounded(*advice.speedup), name_of(advice.dynamics),
                                eigenvalue_text(advice.eigenvalue_full), eigenvalue_text(advice.eigenvalue_advised))});
  }
  for (const std::string& note : advice.notes) rows.push_back({"note", note});
  return aligned(rows);
}

}  // namespace

ExitCode infer_command(const InferArguments& arguments) {
  if (!arguments.out.empty()) {
    const std::array<std::filesystem::path, 2> inputs{arguments.network_file, arguments.trajectories};
    require_replaceable(arguments.out, FileKind::named, inputs);
    require_free_file(arguments.out, arguments.force);
  }
  const LoadedNetwork loaded = read_network(arguments.network_file, arguments.network.read_options());
  const Network& network = loaded.network;
  const InferOptions options = infer_options(arguments, network);
  const Recording recording = read_recording(arguments.trajectories, network, arguments.recording);
  for (const auto& notes : {loaded.notes, recording.notes}) std::for_each(notes.begin(), notes.end(), print_note);

  const Advice advice = infer(network.graph, recording, options);
  std::cout << advice_table(network, advice) << '\n' << advice_summary(network, advice);
  if (!arguments.out.empty()) write_whole_file(arguments.out, advice_csv(network, advice));
  return ExitCode::done;
}

}  // namespace lento
