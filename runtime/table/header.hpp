#pragma once

#include <functional>

#include "runtime/table/table.hpp"

/// Where the body of any table starts, and what its columns are called.
namespace lento {

struct TableHeader {
  std::vector<std::string_view> names{};  ///< Empty if there is none. They point into the table.
  Place place{};
  std::size_t first_row = 0;  ///< Of the body, as an index into the table's rows.
  std::size_t width = 0;
  std::size_t known = 0;  ///< What the reader's `Recognize` made of it.
  bool is_comment = false;
  std::vector<std::string> notes{};

  /// By name, or else by number from 1. Throws InputError.
  [[nodiscard]] std::size_t column(const std::string& option) const;
  /// The column of each axis in turn, by their names. Throws InputError if one is there twice or left out,
  /// or if the names could mean something else.
  [[nodiscard]] std::vector<std::size_t> axes(std::string_view remedy) const;
  /// Throws InputError if one of these columns is a latitude or a longitude.
  void require_lengths(std::span<const std::size_t> columns) const;
  /// The columns other than `used`, but for those that only number the rows.
  [[nodiscard]] std::vector<std::string> unused(const std::vector<std::optional<std::size_t>>& used) const;
  /// Not if it repeats the header, as in files that were joined. Throws InputError if it is wider than the header.
  [[nodiscard]] bool is_of_body(const Row& row) const;
  /// As in "column 2 ('to')".
  [[nodiscard]] std::string describe(std::size_t column) const;
};

/// How many of a line's names a reader knows, or 0 if they are too few to trust.
using Recognize = std::function<std::size_t(const TableHeader&)>;

/// The line above the body with the most known names, be it a row or a comment, and with any separator. Without such a
/// line, it is the last of the rows that look unlike those below, if that is as wide as they are. A reader then finds
/// no known names in it, and refuses the table unless options name its columns.
[[nodiscard]] TableHeader find_header(const Table& table, const Recognize& recognize);

/// Whether a row from that index on has `name` among its cells, other than a copy of the row before the index.
[[nodiscard]] bool recurs(const Table& table, std::size_t first_row, std::string_view name);

/// Whether the rows from this index on start with "1", "2"… in quotes, as R numbers them.
[[nodiscard]] bool has_row_numbers(const Table& table, std::size_t first_row);

}  // namespace lento
