#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/base/text_file.hpp"
#include <lento/runtime/network/builder.hpp>
#include <lento/runtime/network/read_options.hpp>

namespace lento {

/// What GraphML, GML and JSON have in common: declared nodes, and edges with attributes that refer to them by id.
struct NodeList {
  struct Node {
    std::string id;
    std::string label;
    std::optional<double> x;
    std::optional<double> y;
    std::size_t offset = 0;  ///< In the file's text.
  };
  struct Attribute {
    std::string_view name;
    std::string_view value;
  };
  struct Edge {
    std::string source;
    std::string target;
    std::vector<Attribute> attributes;
    std::optional<bool> directed;
    std::size_t offset = 0;
  };

  std::vector<Node> nodes{};
  std::vector<Edge> edges{};
  bool directed = true;         ///< For edges that do not say.
  bool prefers_labels = false;  ///< Name the agents by their labels, if all have distinct ones.
  bool has_lines = true;        ///< Whether the offsets are known.

  [[nodiscard]] LoadedNetwork to_network(std::string format, const TextFile& file, const ReadOptions& options) const;
};

}  // namespace lento
