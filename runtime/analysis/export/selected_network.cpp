#include <fmt/format.h>

#include "runtime/analysis/export/export.hpp"
#include "runtime/analysis/markup.hpp"

namespace lento {
namespace {

std::string dot_text(std::string_view text) {
  std::string quoted(1, '"');
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

/// Graphviz takes an id that starts with % for one of its own, and renames it. No agent's name starts with a space.
std::string dot_id(const std::string& name) { return dot_text(name.starts_with('%') ? ' ' + name : name); }

/// Where the id would be drawn as other text.
std::string dot_label(const std::string& name) {
  if (!name.starts_with('%') && name.find('&') == std::string::npos) return {};
  std::string label;
  for (const char letter : name) label += letter == '&' ? "&amp;" : std::string(1, letter);
  return " [label=" + dot_text(label) + ']';
}

}  // namespace

SelectedNetwork selected_at(const RunFolder& run, std::optional<double> time) {
  if (time && !(*time >= 0 && *time <= run.end_time)) {
    throw InputError({"--at"}, fmt::format("{} is outside the run", *time),
                     fmt::format("choose a time from 0 to {}", run.end_time));
  }
  Replay replay(run);
  replay.advance_to(time.value_or(run.end_time));
  const Condition& now = replay.condition();
  return {run.plan.graph().with_links(now.working(run.plan.graph(), now.kept)), replay.phase(), now.running};
}

void export_graphml(const RunFolder& run, std::optional<double> time, std::ostream& out) {
  const SelectedNetwork selected = selected_at(run, time);
  const Network& network = run.plan.network();
  out << R"(<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="leader" for="node" attr.name="leader" attr.type="boolean"/>
  <key id="running" for="node" attr.name="running" attr.type="boolean"/>
  <key id="x" for="node" attr.name="x" attr.type="double"/>
  <key id="y" for="node" attr.name="y" attr.type="double"/>
  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>
  <graph edgedefault="directed">
)";
  for (AgentId agent = 0; agent < selected.graph.agents(); ++agent) {
    out << fmt::format(R"(    <node id="{}"><data key="leader">{}</data><data key="running">{}</data>)",
                       escaped(network.names[agent]), selected.phase.find(agent) != nullptr, selected.running[agent]);
    if (!network.positions.empty())
      out << fmt::format(R"(<data key="x">{}</data><data key="y">{}</data>)", network.positions[agent].x,
                         network.positions[agent].y);
    out << "</node>\n";
  }
  for (const Link& link : selected.graph.links()) {
    out << fmt::format(R"(    <edge source="{}" target="{}"><data key="weight">{}</data></edge>)",
                       escaped(network.names[link.source]), escaped(network.names[link.target]), link.weight)
        << '\n';
  }
  out << "  </graph>\n</graphml>\n";
}

void export_dot(const RunFolder& run, std::optional<double> time, std::ostream& out) {
  const SelectedNetwork selected = selected_at(run, time);
  const std::vector<std::string>& names = run.plan.network().names;
  out << "digraph selected {\n";
  for (AgentId agent = 0; agent < selected.graph.agents(); ++agent) {
    const char* look = selected.phase.find(agent) != nullptr ? R"( [style=filled, fillcolor="#E69F00"])" : "";
    out << "  " << dot_id(names[agent]) << dot_label(names[agent])
        << (selected.running[agent] ? look : " [style=dotted]") << ";\n";
  }
  // Graphviz reserves `weight` for whole numbers that steer its layout.
  for (const Link& link : selected.graph.links())
    out << fmt::format("  {} -> {} [w=\"{}\"];\n", dot_id(names[link.source]), dot_id(names[link.target]), link.weight);
  out << "}\n";
}

}  // namespace lento
