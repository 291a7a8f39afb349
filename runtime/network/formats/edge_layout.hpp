#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/network/formats/direction.hpp"
#include "runtime/network/formats/table.hpp"
#include <lento/runtime/network/read_options.hpp>

namespace lento {

/// Where the links lie in an edge table.
struct EdgeLayout {
  std::size_t first_row = 0;        ///< Of links, as an index into the table's rows.
  std::vector<std::string> header;  ///< Empty if there is none.
  std::size_t source = 0;
  std::size_t target = 1;
  std::optional<std::size_t> weight;
  struct Direction {
    std::size_t column = 0;
    DirectionField field;
  };
  std::vector<Direction> directions;
  bool undirected = false;                     ///< As an opening comment says.
  std::optional<std::uint64_t> claimed_links;  ///< By an opening comment.
  std::vector<std::string> notes;
};

/// How many of a link's two ends a header or a comment has known names for. Nothing if there is no known header.
[[nodiscard]] std::optional<std::size_t> count_named_ends(const Table& table, const ReadOptions& options);

/// Whether the rows from this index on start with "1", "2"… in quotes, as R numbers them.
[[nodiscard]] bool has_row_numbers(const Table& table, std::size_t first_row);

/// The last part of `find_edge_layout`, once the header and the first row are known.
void find_columns(const Table& table, const ReadOptions& options, EdgeLayout& layout);

[[nodiscard]] EdgeLayout find_edge_layout(const Table& table, const ReadOptions& options);

}  // namespace lento
