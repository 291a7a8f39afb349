#include <algorithm>
#include <functional>
#include <utility>

#include <fmt/format.h>
#include <pugixml.hpp>

#include "runtime/base/limits.hpp"
#include "runtime/network/formats/entities.hpp"
#include "runtime/network/formats/node_list.hpp"
#include "runtime/network/formats/readers.hpp"

namespace lento {
namespace {

/// GML escapes text as HTML does: &amp;, &#233;, &uuml;.
std::string unescaped(std::string_view text) {
  if (text.find('&') == std::string_view::npos) return std::string(text);
  pugi::xml_document document;
  document.load_string(fmt::format("<a b=\"{}\"/>", with_numbered_entities(text)).c_str());
  return document.first_child().first_attribute().as_string(std::string(text).c_str());
}

/// GML is a list of keys, each with a word, a quoted text or a list in brackets.
class GmlReader {
 public:
  explicit GmlReader(const TextFile& file) : file_(file), text_(file.content) {}

  NodeList read() && {
    list_.directed = false;
    list_.prefers_labels = true;
    std::size_t graphs = 0;
    read_list([&](const Pair& pair) {
      if (!pair.opens("graph")) return false;
      if (++graphs > 1) refuse(pair.offset, "this is a second graph", "keep one graph to a file");
      read_graph();
      return true;
    });
    if (graphs == 0)
      refuse(0, "there is no graph [ … ]", "export the network as GML, or name the format with --format");
    return std::move(list_);
  }

 private:
  struct Pair {
    std::string_view key;
    std::string_view value;
    bool is_list = false;
    std::size_t offset = 0;

    [[nodiscard]] bool is(std::string_view name) const { return !is_list && lowercase(key) == name; }
    [[nodiscard]] bool opens(std::string_view name) const { return is_list && lowercase(key) == name; }
  };

  [[noreturn]] void refuse(std::size_t offset, const std::string& problem, std::string_view remedy) const {
    throw InputError(file_.place_of(offset), problem, remedy);
  }

  /// Empty at the end of the file. A quoted text keeps its quotes.
  std::string_view next_token() {
    for (; at_ < text_.size() && (is_blank(text_[at_]) || text_[at_] == '\n' || text_[at_] == '#'); ++at_) {
      if (text_[at_] == '#') at_ = std::min(text_.find('\n', at_), text_.size() - 1);
    }
    if (at_ == text_.size()) return {};
    std::size_t end = at_ + 1;
    if (text_[at_] == '"') {
      end = text_.find('"', end) + 1;
      if (end == 0) refuse(at_, "this quote is never closed", "close it");
    } else if (text_[at_] != '[' && text_[at_] != ']') {
      end = std::min(text_.find_first_of(" \t\n[]\"", at_), text_.size());
    }
    const std::size_t start = std::exchange(at_, end);
    return text_.substr(start, end - start);
  }

  /// Hands each pair of the current list to `visit`, which returns whether it has read the pair's own list.
  void read_list(const std::function<bool(const Pair&)>& visit) {
    const std::size_t opened_at = at_;
    if (++depth_ > limits::nesting)
      refuse(at_, fmt::format("lists are nested more than {} deep", limits::nesting), "remove the nested attributes");
    while (true) {
      const std::string_view key = next_token();
      if (key.empty() && depth_ > 1) refuse(opened_at, "this [ is never closed", "get the whole file");
      if (key.empty() || (key == "]" && depth_ > 1)) break;
      Pair pair{key, {}, false, at_ - key.size()};
      pair.value = next_token();
      if (key == "[" || key == "]" || key[0] == '"' || is_digit(key[0]) || pair.value.empty() || pair.value == "]") {
        refuse(pair.offset, in_quotes(key) + " is not a key with a value",
               "write pairs such as id 1, and quote text with spaces");
      }
      pair.is_list = pair.value == "[";
      if (pair.value[0] == '"') pair.value = pair.value.substr(1, pair.value.size() - 2);
      if (!visit(pair) && pair.is_list) read_list([](const Pair&) { return false; });
    }
    --depth_;
  }

  [[nodiscard]] bool flag(const Pair& pair) const {
    const std::string said = lowercase(pair.value);
    if (said != "0" && said != "1" && said != "true" && said != "false")
      refuse(pair.offset, "directed is " + in_quotes(said), "write 1 or 0");
    return said == "1" || said == "true";
  }

  void read_graph() {
    read_list([&](const Pair& pair) {
      if (pair.is("directed")) list_.directed = flag(pair);
      if (pair.opens("node")) read_node(list_.nodes.emplace_back(NodeList::Node{"", "", {}, {}, pair.offset}), false);
      if (pair.opens("edge")) read_edge(pair.offset);
      if (pair.opens("graph"))
        refuse(pair.offset, "this graph is nested inside another", "move its nodes and edges out");
      return pair.opens("node") || pair.opens("edge");
    });
  }

  void read_node(NodeList::Node& node, bool in_graphics) {
    read_list([&](const Pair& pair) {
      if (pair.is("id") && !in_graphics) node.id = unescaped(pair.value);
      if ((pair.is("label") || (pair.is("name") && node.label.empty())) && !in_graphics)
        node.label = unescaped(pair.value);
      // NetworkX writes a position as the key pos twice.
      if (pair.is("y") || (pair.is("pos") && node.x && !node.y)) node.y = parse_number(pair.value);
      if (pair.is("x") || (pair.is("pos") && !node.x)) node.x = parse_number(pair.value);
      if (pair.opens("graph"))
        refuse(pair.offset, "this graph is nested inside a node", "move its nodes and edges out");
      if (pair.opens("graphics")) read_node(node, true);
      return pair.opens("graphics");
    });
  }

  void read_edge(std::size_t offset) {
    NodeList::Edge& edge = list_.edges.emplace_back(NodeList::Edge{"", "", {}, {}, offset});
    read_list([&](const Pair& pair) {
      if (pair.is("source")) {
        edge.source = unescaped(pair.value);
      } else if (pair.is("target")) {
        edge.target = unescaped(pair.value);
      } else if (pair.is("directed")) {
        edge.directed = flag(pair);
      } else if (!pair.is_list && !pair.is("id")) {
        edge.attributes.push_back({pair.key, pair.value});
      }
      return false;
    });
  }

  const TextFile& file_;
  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
  NodeList list_;
};

}  // namespace

LoadedNetwork read_gml(const TextFile& file, const ReadOptions& options) {
  return GmlReader(file).read().to_network("GML", file, options);
}

}  // namespace lento
