#include "runtime/base/limits.hpp"
#include "runtime/log/reader.hpp"
#include "runtime/scenario/keys.hpp"
#include "runtime/scenario/memory.hpp"
#include "runtime/scenario/network_section.hpp"
#include "runtime/scenario/schedule.hpp"
#include <lento/runtime/network/generators.hpp>
#include <lento/runtime/network/read_network.hpp>

namespace lento {
namespace {

Keys<ReadOptions> reading_keys() {
  return {key("format", &ReadOptions::format),
          key("rows", &ReadOptions::rows),
          key("source_column", &ReadOptions::source_column),
          key("target_column", &ReadOptions::target_column),
          key("weight_column", &ReadOptions::weight_column),
          key("variable", &ReadOptions::variable),
          key("ignore_weights", &ReadOptions::ignore_weights),
          key("two_way", &ReadOptions::two_way),
          key("reverse", &ReadOptions::reverse)};
}

/// Whether `file` is one that a run stored, as named by the scenario of that run's folder.
bool is_stored_file(const Field& file) {
  const std::filesystem::path scenario = file.yaml().place().file;
  const std::filesystem::path name = file.yaml().text;
  std::error_code error;
  return scenario.filename() == files::scenario &&
         std::filesystem::exists(scenario.parent_path() / files::events, error) &&
         (name == files::network || name == files::positions || name.parent_path() == files::schedule);
}

LoadedNetwork network_in(const Field& file, const ReadOptions& options) {
  const bool names_columns =
      !options.source_column.empty() || !options.target_column.empty() || !options.weight_column.empty();
  if (names_columns || !is_stored_file(file)) return read_network(file.as_file(), options);
  return with_link_options(read_stored_network(file.as_file()), options);
}

LoadedNetwork listed_network(const Field& links) {
  NetworkBuilder builder(links.yaml().place().file);
  for (const Field& link : links.entries()) {
    const std::vector<Field> parts = link.entries();
    if (parts.size() < 2 || parts.size() > 3)
      link.refuse(fmt::format("a link has 2 or 3 parts, not {}", parts.size()),
                  "write [source, target] or [source, target, weight], with a decimal point");
    builder.at_line(link.yaml().line);
    const AgentId source = builder.agent(parts[0].as<std::string>());
    const AgentId target = builder.agent(parts[1].as<std::string>());
    builder.add_link(source, target, parts.size() == 3 ? parts[2].as<double>() : 1);
  }
  return std::move(builder).build();
}

LoadedNetwork unlinked_network(const Field& agents, bool runs_here) {
  NetworkBuilder builder(agents.yaml().place().file);
  builder.at_line(agents.yaml().line);
  if (agents.is(YamlValue::Kind::list)) {
    for (const Field& agent : agents.entries()) {
      const auto name = agent.as<std::string>();
      if (builder.has_agent(name)) agent.refuse(in_quotes(name) + " is listed twice", "remove one");
      builder.agent(name);
    }
  } else {
    const auto count = agents.as<std::uint64_t>();
    if (count == 0 || count > limits::agents)
      agents.refuse(fmt::format("{} is out of range", count),
                    fmt::format("give from 1 to {} agents, or a list of names", limits::agents));
    if (runs_here) require_memory_for_run(agents.yaml().place(), {count});
    for (std::uint64_t number = 1; number <= count; ++number) builder.agent(std::to_string(number));
  }
  return std::move(builder).build();
}

Network generated_network(const Field& field, std::uint64_t seed, bool runs_here) {
  field.allow_keys({"kind", "agents", "degree"});
  Generator generator;
  field.read_key("kind", generator.kind);
  field.required("agents", "1000").read(generator.agents);
  if (const auto degree = field.optional("degree")) {
    degree->read(generator.degree);
    if (generator.degree == 0) degree->refuse("0 leaves the agents without links", "use 1 or more");
  }
  const std::size_t links = expected_links(generator, field.yaml().place());
  if (runs_here) require_memory_for_run(field.yaml().place(), {generator.agents, links});
  return generate(generator, seed);
}

/// What `inspect` shows in rows of their own.
void note_changes(const LoadedNetwork& loaded, std::vector<std::string>& notes) {
  if (loaded.self_loops > 0)
    notes.push_back(
        fmt::format("self-loops, or entries on the diagonal, are dropped: {}; self_weight gives all agents the same",
                    loaded.self_loops));
  if (loaded.duplicates > 0)
    notes.push_back(fmt::format("links that are listed again have their weights added: {}", loaded.duplicates));
  std::vector<std::string> leaders;
  leaders.reserve(loaded.leaders.size());
  for (const ImpliedLeader& leader : loaded.leaders)
    leaders.push_back(fmt::format("{} (gain {:.6g})", leader.agent, leader.gain));
  if (!leaders.empty())
    notes.push_back(fmt::format(
        "the Laplacian's diagonal shows the leaders {}; the run uses the scenario's leaders and gains, and not these",
        list_some(leaders)));
}

void read_schedule(const Field& field, const ReadOptions& options, Scenario& scenario) {
  for (const Field& entry : field.entries()) {
    entry.allow_keys({"at", "file", "links"});
    const auto file = entry.optional("file");
    const auto links = entry.optional("links");
    if (file.has_value() == links.has_value())
      entry.refuse("it needs either file or links", "give one; links: [] is a time without any");
    LoadedNetwork loaded;
    if (file) loaded = network_in(*file, options);
    if (links && !links->entries().empty()) loaded = with_link_options(listed_network(*links), options);
    scenario.notes.insert(scenario.notes.end(), loaded.notes.begin(), loaded.notes.end());
    note_changes(loaded, scenario.notes);
    scenario.schedule.entries.push_back({entry.required("at", "0").as<double>(), std::move(loaded.network)});
  }
  if (scenario.schedule.entries.empty()) field.refuse("it has no entries", "add one such as {at: 0, file: links.csv}");
}

}  // namespace

void expand_network_shorthand(YamlValue& root) {
  for (YamlValue& section : root.children) {
    if (lowercase(section.key) != "network" || section.kind != YamlValue::Kind::scalar) continue;
    section.children = {{YamlValue::Kind::scalar, "file", section.text, {}, section.file, section.line}};
    section.kind = YamlValue::Kind::map;
  }
}

void read_network_section(const Field& section, bool runs_here, Scenario& scenario, const LoadedNetwork* given) {
  ReadOptions options;
  read_keys(section, reading_keys(), options,
            {"file", "links", "generate", "agents", "range", "keep", "positions", "schedule", "repeat"});
  section.read_key("keep", scenario.keep);
  section.read_key("range", scenario.range);
  const auto agents = section.optional("agents");
  const auto file = section.optional("file");
  const auto links = section.optional("links");
  const auto generator = section.optional("generate");
  const auto schedule = section.optional("schedule");
  section.read_key("repeat", scenario.schedule.repeat);
  if (scenario.schedule.repeat && !schedule)
    section.optional("repeat")->refuse("this is for a schedule", "leave it out");
  if (const int count = (given != nullptr ? 1 : 0) + (file ? 1 : 0) + (links ? 1 : 0) + (generator ? 1 : 0) +
                        (agents ? 1 : 0) + (schedule ? 1 : 0);
      count != 1) {
    section.refuse(fmt::format("{} of file, links, generate, agents and schedule are given", count),
                   "give exactly one");
  }
  if (agents && !scenario.range) agents->refuse("these agents have no links", "add a range, such as range: 2.5");
  for (const char* name : {"format", "rows", "source_column", "target_column", "weight_column", "variable"}) {
    if (const auto option = section.optional(name); option && !file && !schedule)
      option->refuse("this is for a network file", "leave it out");
  }
  LoadedNetwork loaded;
  if (given != nullptr) loaded = with_link_options(*given, options);
  if (agents) loaded = unlinked_network(*agents, runs_here);
  if (file) loaded = network_in(*file, options);
  if (links) loaded = with_link_options(listed_network(*links), options);
  if (generator)
    loaded = with_link_options({.network = generated_network(*generator, scenario.seed, runs_here)}, options);
  if (schedule) read_schedule(*schedule, options, scenario);
  scenario.network = schedule ? union_of(scenario.schedule, scenario.places) : std::move(loaded.network);
  scenario.notes.insert(scenario.notes.end(), loaded.notes.begin(), loaded.notes.end());
  note_changes(loaded, scenario.notes);
  if (const auto positions = section.optional("positions"))
    (is_stored_file(*positions) ? read_stored_positions : read_positions)(positions->as_file(), scenario.network);
}

}  // namespace lento
