#include <algorithm>
#include <deque>
#include <map>

#include <fmt/format.h>
#include <pugixml.hpp>

#include "runtime/base/limits.hpp"
#include "runtime/network/formats/node_list.hpp"
#include "runtime/network/formats/readers.hpp"
#include "runtime/table/column_names.hpp"

namespace lento {
namespace {

/// Without a namespace prefix.
std::string_view tag_of(const pugi::xml_node& element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

std::size_t offset_of(const pugi::xml_node& element) {
  return static_cast<std::size_t>(std::max<std::ptrdiff_t>(element.offset_debug(), 0));
}

/// igraph and yEd number their nodes n0, n1… and keep the names in labels.
bool is_serial_id(const NodeList::Node& node) { return node.id.starts_with('n') && parse_count(node.id.substr(1)); }

class GraphmlReader {
 public:
  explicit GraphmlReader(const TextFile& file) : file_(file) {}

  NodeList read(const pugi::xml_node& root) && {
    if (tag_of(root) != "graphml")
      refuse(root, "the root element is " + in_quotes(root.name()) + ", not graphml", "export the network as GraphML");
    pugi::xml_node graph;
    for (const pugi::xml_node& child : root.children()) {
      if (tag_of(child) == "key") read_key(child);
      if (tag_of(child) != "graph") continue;
      if (!graph.empty()) refuse(child, "this is a second graph", "keep one graph to a file");
      graph = child;
    }
    read_graph(graph, 1);
    list_.prefers_labels = std::all_of(list_.nodes.begin(), list_.nodes.end(), is_serial_id);
    return std::move(list_);
  }

 private:
  [[noreturn]] void refuse(const pugi::xml_node& element, const std::string& problem, std::string_view remedy) const {
    throw InputError(file_.place_of(offset_of(element)), problem, remedy);
  }

  /// CDATA and comments split a text into several children.
  [[nodiscard]] std::string_view text_of(const pugi::xml_node& element) {
    if (element.first_child() == element.last_child()) return element.text().get();
    std::string& joined = joined_texts_.emplace_back();
    for (const pugi::xml_node& part : element.children()) joined += part.value();
    return joined;
  }

  void read_key(const pugi::xml_node& key) {
    const std::string_view name = key.attribute("attr.name").as_string(key.attribute("id").value());
    key_names_[key.attribute("id").value()] = name;
    const std::string_view domain = key.attribute("for").as_string("all");
    for (const pugi::xml_node& child : key.children()) {
      if (tag_of(child) == "default" && (domain == "edge" || domain == "all") &&
          edge_defaults_.size() < limits::nesting)
        edge_defaults_.push_back({name, text_of(child)});
    }
  }

  [[nodiscard]] std::string_view key_name(const pugi::xml_node& data) const {
    const std::string_view id = data.attribute("key").value();
    const auto found = key_names_.find(id);
    return found != key_names_.end() ? found->second : id;
  }

  [[nodiscard]] bool is_directed(const pugi::xml_node& element, const char* attribute, std::string_view yes,
                                 std::string_view no, bool otherwise) const {
    const std::string said = lowercase(trim(element.attribute(attribute).value()));
    if (said.empty()) return otherwise;
    if (said != yes && said != no && said != "1" && said != "0")
      refuse(element, fmt::format("{} is {}", attribute, in_quotes(said)), fmt::format("write {} or {}", yes, no));
    return said == yes || said == "1";
  }

  void read_graph(const pugi::xml_node& graph, std::size_t depth) {
    if (depth > limits::nesting)
      refuse(graph, fmt::format("graphs are nested more than {} deep", limits::nesting), "flatten the groups");
    const bool directed = is_directed(graph, "edgedefault", "directed", "undirected", true);
    for (const pugi::xml_node& child : graph.children()) {
      if (tag_of(child) == "node") read_node(child, depth);
      if (tag_of(child) == "edge") read_edge(child, directed, depth);
      if (tag_of(child) == "locator")
        refuse(child, "the graph is in another file, which is not opened", "put it in this one");
      if (tag_of(child) == "hyperedge")
        refuse(child, "a hyperedge is no link between two agents", "replace it with edges");
    }
  }

  void read_node(const pugi::xml_node& element, std::size_t depth) {
    NodeList::Node node{element.attribute("id").value(), "", {}, {}, offset_of(element)};
    for (const pugi::xml_node& child : element.children()) {
      if (tag_of(child) == "graph") read_graph(child, depth + 1);
      if (tag_of(child) != "data") continue;
      const std::string name = lowercase(key_name(child));
      const std::string_view value = trim(text_of(child));
      if (name == "x") node.x = parse_number(value);
      if (name == "y") node.y = parse_number(value);
      if (name == "label" || name == "name") node.label = value;
      for (const pugi::xml_node& part : child.first_child().children()) {  // yEd's shapes
        if (tag_of(part) == "NodeLabel") node.label = text_of(part);
        if (tag_of(part) != "Geometry") continue;
        node.x = parse_number(part.attribute("x").value());
        node.y = parse_number(part.attribute("y").value());
      }
    }
    list_.nodes.push_back(std::move(node));
  }

  void read_edge(const pugi::xml_node& element, bool directed, std::size_t depth) {
    NodeList::Edge edge{element.attribute("source").value(),
                        element.attribute("target").value(),
                        {},
                        is_directed(element, "directed", "true", "false", directed),
                        offset_of(element)};
    for (const pugi::xml_node& child : element.children()) {
      if (tag_of(child) == "data") edge.attributes.push_back({key_name(child), text_of(child)});
      if (tag_of(child) == "graph") read_graph(child, depth + 1);
    }
    for (const pugi::xml_attribute& attribute : element.attributes()) {
      if (!is_one_of(attribute.name(), "id source target directed sourceport targetport"))
        edge.attributes.push_back({attribute.name(), attribute.value()});
    }
    edge.attributes.insert(edge.attributes.end(), edge_defaults_.begin(), edge_defaults_.end());
    list_.edges.push_back(std::move(edge));
  }

  const TextFile& file_;
  NodeList list_;
  std::map<std::string_view, std::string_view> key_names_;
  std::vector<NodeList::Attribute> edge_defaults_;
  std::deque<std::string> joined_texts_;
};

}  // namespace

LoadedNetwork read_graphml(const TextFile& file, const ReadOptions& options) {
  pugi::xml_document document;
  const pugi::xml_parse_result parsed = document.load_buffer(
      file.content.data(), file.content.size(), pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
  if (!parsed)
    throw InputError(file.place_of(static_cast<std::size_t>(parsed.offset)),
                     fmt::format("the XML is broken: {}", parsed.description()), "export the file again");
  // pugixml expands no entities, so their names would silently stand in for their text.
  for (const pugi::xml_node& child : document.children()) {
    if (child.type() == pugi::node_doctype &&
        std::string_view(child.value()).find("<!ENTITY") != std::string_view::npos) {
      throw InputError(file.place_of(offset_of(child)), "the file declares entities, which are never expanded",
                       "write their text in place");
    }
  }
  return GraphmlReader(file).read(document.document_element()).to_network("GraphML", file, options);
}

}  // namespace lento
