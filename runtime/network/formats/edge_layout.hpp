#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/network/formats/direction.hpp"
#include "runtime/table/header.hpp"
#include <lento/runtime/network/read_options.hpp>

namespace lento {

/// Where the links lie in an edge table.
struct EdgeLayout : TableHeader {
  std::size_t source = 0;
  std::size_t target = 1;
  std::optional<std::size_t> weight{};
  std::optional<std::size_t> keep{};  ///< Of flags, as in the advice of `infer`.
  struct Direction {
    std::size_t column = 0;
    DirectionField field;
  };
  std::vector<Direction> directions{};
  bool undirected = false;                       ///< As an opening comment says.
  std::optional<std::uint64_t> claimed_links{};  ///< By an opening comment.
};

/// How many of a link's two ends a header or a comment has known names for. Nothing if there is no known header.
[[nodiscard]] std::optional<std::size_t> count_named_ends(const Table& table, const ReadOptions& options);

/// The last part of `find_edge_layout`, once the header and the first row are known.
void find_columns(const Table& table, const ReadOptions& options, EdgeLayout& layout);

[[nodiscard]] EdgeLayout find_edge_layout(const Table& table, const ReadOptions& options);

}  // namespace lento
