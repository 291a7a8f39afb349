#include <deque>
#include <set>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "runtime/base/limits.hpp"
#include "runtime/network/formats/node_list.hpp"
#include "runtime/network/formats/readers.hpp"

namespace lento {
namespace {

using Json = nlohmann::json;

constexpr const char* save_node_link = "save it with networkx.node_link_data, or as GraphML";

Json parse_json(TextFile file) {
  // Its own limit on depth would take time that grows with the square of a list's length.
  std::size_t depth = 0;
  bool is_quoted = false;
  for (std::size_t at = 0; at < file.content.size(); ++at) {
    const char letter = file.content[at];
    at += is_quoted && letter == '\\' ? 1 : 0;
    is_quoted = is_quoted != (letter == '"');
    if (is_quoted) continue;
    // Python writes these, which are no JSON. As text they do harm only where a number is needed.
    for (const auto& [word, text] : {std::pair<std::string_view, const char*>("NaN", R"("?")"),
                                     {"Infinity", R"("inf"   )"},
                                     {"-Infinity", R"("-inf"   )"}}) {
      if (letter != word[0] || file.content.compare(at, word.size(), word) != 0) continue;
      file.content.replace(at, word.size(), text);
      at += word.size() - 1;
    }
    if ((letter == ']' || letter == '}') && depth > 0) --depth;
    if ((letter == '[' || letter == '{') && ++depth > limits::nesting)
      throw InputError(file.place_of(at), fmt::format("values are nested more than {} deep", limits::nesting),
                       "flatten them");
  }
  try {
    return Json::parse(file.content);
  } catch (const Json::parse_error& error) {
    const std::size_t at = std::min(error.byte, file.content.size() + 1) - 1;
    throw InputError(file.place_of(at), "the JSON is broken at " + in_quotes(file.content.substr(at, 20)),
                     "export the file again");
  } catch (const Json::exception&) {
    throw InputError({file.name}, "the JSON has a number that is too large", "correct it");
  }
}

const Json* member_of(const Json& object, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    if (const auto found = object.find(key); found != object.end() && !found->is_null()) return &*found;
  }
  return nullptr;
}

std::string json_name(const Json& value) { return value.is_string() ? value.get<std::string>() : value.dump(); }

std::optional<double> coordinate_of(const Json& node, const char* key, std::size_t axis) {
  const Json* value = member_of(node, {key});
  if (const Json* place = member_of(node, {"pos"});
      value == nullptr && place != nullptr && place->is_array() && place->size() > axis)
    value = &(*place)[axis];
  return value != nullptr && value->is_number() ? std::optional(value->get<double>()) : std::nullopt;
}

/// D3 and the first NetworkX refer to a node by its place in the list.
bool refers_by_place(const Json& nodes, const Json& links) {
  std::set<Json> ids;
  for (const Json& node : nodes) ids.insert(node.is_object() ? node.value("id", Json()) : node);
  bool all_are_ids = true;
  for (const Json& link : links) {
    for (const char* end : {"source", "target"}) {
      const Json* value = member_of(link, {end});
      if (value == nullptr || !value->is_number_unsigned() || value->get<std::uint64_t>() >= nodes.size()) return false;
      all_are_ids = all_are_ids && (ids.contains(*value) || ids.contains(value->dump()));
    }
  }
  return !all_are_ids;
}

}  // namespace

LoadedNetwork read_node_link(const TextFile& file, const ReadOptions& options) {
  const Json root = parse_json(file);
  const Json* nodes = member_of(root, {"nodes"});
  const Json* links = member_of(root, {"links", "edges"});
  if (nodes == nullptr || links == nullptr || !nodes->is_array() || !links->is_array() ||
      (root.contains("links") && root.contains("edges")))
    throw InputError({file.name}, "this JSON is not a list of nodes and one of links or edges", save_node_link);
  const Json* directed = member_of(root, {"directed"});
  if (directed != nullptr && !directed->is_boolean())
    throw InputError({file.name}, "directed is " + in_quotes(directed->dump()), "write true or false");

  NodeList list{.directed = directed != nullptr && directed->get<bool>(),
                .prefers_labels = refers_by_place(*nodes, *links),
                .has_lines = false};
  for (const Json& node : *nodes) {
    const Json* id = node.is_object() ? member_of(node, {"id", "key", "name"}) : &node;
    const std::string name = id != nullptr ? json_name(*id) : "";
    list.nodes.push_back({list.prefers_labels || id == nullptr ? std::to_string(list.nodes.size()) : name, name,
                          coordinate_of(node, "x", 0), coordinate_of(node, "y", 1)});
  }
  std::deque<std::string> values;
  for (const Json& link : *links) {
    const Json* source = member_of(link, {"source"});
    const Json* target = member_of(link, {"target"});
    if (source == nullptr || target == nullptr)
      throw InputError({file.name}, "the link " + in_quotes(link.dump()) + " lacks a source or a target",
                       save_node_link);
    NodeList::Edge& edge = list.edges.emplace_back(NodeList::Edge{json_name(*source), json_name(*target), {}, {}});
    // Graphology keeps them one level down.
    for (const Json* holder : {&link, member_of(link, {"attributes", "data"})}) {
      if (holder == nullptr || !holder->is_object()) continue;
      for (auto entry = holder->begin(); entry != holder->end(); ++entry) {
        if (entry->is_primitive() && entry.key() != "source" && entry.key() != "target")
          edge.attributes.push_back({entry.key(), values.emplace_back(json_name(*entry))});
      }
    }
  }
  if (const Json* settings = member_of(root, {"options"}); settings != nullptr && directed == nullptr)
    list.directed = !settings->is_object() || settings->value("type", Json()) != "undirected";
  return list.to_network("node-link JSON", file, options);
}

}  // namespace lento
