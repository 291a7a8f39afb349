#pragma once

#include <optional>
#include <string>
#include <vector>

#include <lento/runtime/network/formats/table.hpp>
#include <lento/runtime/network/read_options.hpp>

namespace lento {

/// Where the links lie in an edge table.
struct EdgeLayout {
  std::size_t first_row = 0;        ///< Of links, as an index into the table's rows.
  std::vector<std::string> header;  ///< Empty if there is none.
  std::size_t source = 0;
  std::size_t target = 1;
  std::optional<std::size_t> weight;
  std::optional<std::size_t> direction;  ///< Gephi's Type column: Directed or Undirected.
  bool undirected = false;               ///< As an opening comment says.
  std::vector<std::string> notes;
};

/// The index of a row that names the table's columns with known names, if there is one.
[[nodiscard]] std::optional<std::size_t> find_known_header(const Table& table, const ReadOptions& options);

[[nodiscard]] EdgeLayout find_edge_layout(const Table& table, const ReadOptions& options);

}  // namespace lento
