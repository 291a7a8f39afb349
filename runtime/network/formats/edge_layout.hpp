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
  bool has_weights_by_position = false;  ///< In column 3, where a row has one: a number or NetworkX's dictionary.
  std::optional<std::size_t> keep{};     ///< Of flags, as in the advice of `infer`.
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

/// Takes columns by their names or by the options, and by position only without a header. Throws InputError.
[[nodiscard]] EdgeLayout find_edge_layout(const Table& table, const ReadOptions& options);

/// Whether numbers in an unused column of that name might be the weights, so that the user has to say if they are.
[[nodiscard]] bool could_be_weights(std::string_view name);

}  // namespace lento
