#pragma once

#include <algorithm>
#include <set>
#include <vector>

#include "runtime/base/text_file.hpp"
#include "runtime/table/dialect.hpp"

namespace lento {

/// The distinct cells of a column.
[[nodiscard]] inline std::set<std::string_view> cells_in(std::span<const Row> rows, std::size_t column) {
  std::set<std::string_view> cells;
  for (const Row& row : rows) cells.insert(row.at(column));
  return cells;
}

/// Whether the column counts the rows, starting with `first`.
[[nodiscard]] inline bool counts_rows(std::span<const Row> rows, std::size_t column, std::uint64_t first) {
  return std::ranges::all_of(rows, [&](const Row& row) { return parse_count(row.at(column)) == first++; });
}

/// A delimited text file, with its first rows at hand for telling what it holds.
class Table : public Dialect {
 public:
  /// Throws InputError if the file has no rows. `file` must outlive the table.
  explicit Table(const TextFile& file);

  [[nodiscard]] const TextFile& file() const { return *file_; }
  [[nodiscard]] RowReader rows() const { return Dialect::rows(file_->content, {file_->name, 1}); }
  [[nodiscard]] std::span<const Row> sample() const { return sample_; }
  [[nodiscard]] bool sample_is_whole() const { return sample_.size() < sampled_rows; }
  /// The commonest number of cells in a sampled row.
  [[nodiscard]] std::size_t usual_width() const { return usual_width_; }
  /// Whether a header with that many names fits the rows, which may end in empty cells.
  [[nodiscard]] bool fits(std::size_t names) const { return names >= usual_width_ && names <= usual_columns_; }
  [[nodiscard]] std::string_view line(std::size_t number) const;
  [[nodiscard]] std::size_t numbers_in_column(std::span<const Row> rows, std::size_t column) const;
  /// The first comments above the sampled row with this index, without their marks.
  [[nodiscard]] std::vector<Comment> comments_above(std::size_t index) const;
  [[nodiscard]] Place place_of(const Row& row) const { return {file_->name, row.line}; }

 private:
  static constexpr std::size_t sampled_rows = 100;

  const TextFile* file_;
  std::vector<Row> sample_;
  std::size_t usual_width_ = 0;
  std::size_t usual_columns_ = 0;
};

}  // namespace lento
