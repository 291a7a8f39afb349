#pragma once

#include "runtime/table/header.hpp"
#include "runtime/table/units.hpp"

namespace lento {

/// A path, places or a recording: a table with its header and units. It is read in chunks, so its body may be larger
/// than memory. All that it does may throw InputError.
class TableFile {
 public:
  /// A header is known by a time, an agent or an axis among its names, or by one of `options`.
  explicit TableFile(const std::filesystem::path& path, const std::vector<std::string>& options = {});
  TableFile(const TableFile&) = delete;
  TableFile& operator=(const TableFile&) = delete;

  /// The next row of the body, which is valid until the one after it is read.
  bool next(Row& row);

  [[nodiscard]] const Table& table() const { return table_; }
  [[nodiscard]] const TableHeader& header() const { return header_; }
  /// The first rows of the body.
  [[nodiscard]] std::span<const Row> sample() const { return table_.sample().subspan(header_.first_row); }
  /// Whether the column's name, or a row below the names, gives a unit.
  [[nodiscard]] bool has_unit(std::size_t column) const { return !units_[column].empty(); }
  /// What to multiply the column's numbers by.
  [[nodiscard]] double factor(std::size_t column, Quantity quantity) const;
  /// The cell's number times that factor.
  [[nodiscard]] double measure(const Row& row, std::size_t column, Quantity quantity) const {
    return table_.number(row, column) * factor(column, quantity);
  }
  /// Says which columns other than `used` are left out.
  void note_unused(const std::vector<std::optional<std::size_t>>& used, std::vector<std::string>& notes) const;

 private:
  /// The next run of whole lines. Empty at the end.
  [[nodiscard]] TextFile read_chunk();
  void read_units();

  std::string name_;
  std::ifstream file_;
  std::string unfinished_line_;
  std::size_t lines_read_ = 0;
  TextFile first_chunk_;  ///< It stays, since the header and the sample point into it.
  TextFile later_chunk_;
  Table table_;
  RowReader rows_;
  TableHeader header_;
  std::vector<std::string_view> units_;
};

}  // namespace lento
