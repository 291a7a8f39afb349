#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include <fmt/format.h>

#include "runtime/network/formats/direction.hpp"
#include "runtime/network/formats/node_list.hpp"
#include "runtime/table/column_names.hpp"

namespace lento {
namespace {

/// Turns rising offsets into line numbers in one pass over the text.
class LineCounter {
 public:
  explicit LineCounter(std::string_view text) : text_(text) {}

  std::size_t line_at(std::size_t offset) {
    if (offset < offset_) *this = LineCounter(text_);
    const std::string_view passed = text_.substr(offset_, offset - offset_);
    offset_ += passed.size();
    return line_ += static_cast<std::size_t>(std::count(passed.begin(), passed.end(), '\n'));
  }

 private:
  std::string_view text_;
  std::size_t offset_ = 0;
  std::size_t line_ = 1;
};

bool has_distinct_labels(const NodeList& list) {
  std::unordered_set<std::string_view> seen;
  return std::all_of(list.nodes.begin(), list.nodes.end(), [&](const NodeList::Node& node) {
    return !trim(node.label).empty() && std::none_of(node.label.begin(), node.label.end(), is_control) &&
           seen.insert(trim(node.label)).second;
  });
}

/// The attribute that holds the weights, if any.
std::optional<std::string_view> weight_attribute(const NodeList& list, const ReadOptions& options,
                                                 NetworkBuilder& builder) {
  if (options.ignore_weights) return std::nullopt;
  std::set<std::string_view> distinct;
  for (const NodeList::Edge& edge : list.edges) {
    for (const NodeList::Attribute& attribute : edge.attributes) distinct.insert(attribute.name);
  }
  const std::vector<std::string_view> names(distinct.begin(), distinct.end());
  const std::vector<std::string> known(names.begin(), names.end());
  if (!options.weight_column.empty()) {
    if (const auto named = column_named(names, options.weight_column)) return names[*named];
    throw InputError({builder.place().file}, "no edge has the attribute " + in_quotes(options.weight_column),
                     suggest(options.weight_column, known) + "the edges have: " + list_some(known));
  }
  const std::optional<std::size_t> found = find_name(names, Meaning::weight);
  if (found && lowercase(names[*found]) != "weight")
    builder.note("weights are taken from the attribute " + in_quotes(names[*found]));
  if (!found && !names.empty())
    builder.note("every link weighs 1; --weight-column can name one of " + list_some(known));
  return found ? std::optional(names[*found]) : std::nullopt;
}

std::optional<double> weight_of(const NodeList::Edge& edge, std::string_view name, const Place& place) {
  for (const NodeList::Attribute& attribute : edge.attributes) {
    if (attribute.name != name) continue;
    if (const auto weight = parse_number(trim(attribute.value))) return weight;
    throw InputError(place, "the weight " + in_quotes(attribute.value) + " is not a number",
                     "write a plain one such as 0.5, or use --ignore-weights");
  }
  return std::nullopt;
}

using DirectionFields = std::map<std::string_view, std::optional<DirectionField>>;

/// An attribute can make an edge go both ways. One that calls it directed may only repeat what a tool assumed.
bool is_said_to_go_both_ways(const NodeList::Edge& edge, DirectionFields& fields, const Place& place) {
  std::string_view decided;
  for (const auto& [name, value] : edge.attributes) {
    const auto [known, is_new] = fields.try_emplace(name);
    std::optional<DirectionField>& field = known->second;
    if (is_new) field = DirectionField::called(name);
    if (!field || name == decided) continue;  // Defaults come last.
    if (field->is_two_way(value, place).value_or(false)) return true;
    decided = name;
  }
  return false;
}

}  // namespace

LoadedNetwork NodeList::to_network(std::string format, const TextFile& file, const ReadOptions& options) const {
  NetworkBuilder builder(file.name);
  LineCounter lines(file.content);
  const bool by_label = prefers_labels && has_distinct_labels(*this);
  if (by_label) builder.note("agents are named by their labels, not their ids");
  std::unordered_map<std::string_view, AgentId> agent_of;
  for (const Node& node : nodes) {
    builder.at_line(has_lines ? lines.line_at(node.offset) : 0);
    const AgentId agent = builder.agent(by_label ? node.label : node.id);
    if (!agent_of.emplace(trim(node.id), agent).second)
      throw InputError(builder.place(), "the node id " + in_quotes(node.id) + " is used twice",
                       "give each node its own");
    if (node.x && node.y) builder.set_position(agent, {*node.x, *node.y});
  }
  const auto declared = [&](const std::string& id) {
    if (const auto found = agent_of.find(trim(id)); found != agent_of.end()) return found->second;
    throw InputError(builder.place(), "the edge names the node " + in_quotes(id) + ", which is not declared",
                     "declare the node, or correct the edge");
  };

  const std::optional<std::string_view> weight_name = weight_attribute(*this, options, builder);
  DirectionFields fields;
  MissingReverses reverses;
  std::size_t unweighted = 0;
  std::size_t undirected = 0;
  for (const Edge& edge : edges) {
    builder.at_line(has_lines ? lines.line_at(edge.offset) : 0);
    const std::optional<double> weight = weight_name ? weight_of(edge, *weight_name, builder.place()) : 1;
    const bool two_way = !edge.directed.value_or(directed);
    unweighted += weight ? 0U : 1U;
    undirected += two_way ? 1U : 0U;
    const Link link{declared(edge.source), declared(edge.target), weight.value_or(1)};
    builder.add_link(link.source, link.target, link.weight, two_way);
    reverses.note(link, !two_way && is_said_to_go_both_ways(edge, fields, builder.place()));
  }
  reverses.add_to(builder);
  if (unweighted > 0) builder.note(fmt::format("{} of the links have no weight, and weigh 1", unweighted));
  if (undirected > 0) builder.note(fmt::format("{} undirected edges go both ways", undirected));
  LoadedNetwork loaded = std::move(builder).build();
  loaded.format = std::move(format);
  return loaded;
}

}  // namespace lento
