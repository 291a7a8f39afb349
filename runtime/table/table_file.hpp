#pragma once

#include "runtime/table/header.hpp"
#include "runtime/table/row_stream.hpp"

namespace lento {

/// A path, places or a recording: a table with its header, whose body may be larger than memory.
class TableFile {
 public:
  /// A header is known by a time, an agent or an axis among its names, or by one of `options`. Throws InputError.
  explicit TableFile(const std::filesystem::path& path, const std::vector<std::string>& options = {});

  /// The next row of the body. Throws InputError if it is wider than the header.
  bool next(Row& row);

  [[nodiscard]] const Table& table() const { return table_; }
  [[nodiscard]] const TableHeader& header() const { return header_; }
  /// In seconds, meters or degrees, if the column's name or a row below it has a unit.
  [[nodiscard]] const std::optional<double>& unit(std::size_t column) const { return units_[column]; }
  /// In that unit. Throws InputError if the unit is unknown.
  [[nodiscard]] double measure(const Row& row, std::size_t column) const;
  /// Says which columns other than `used` are left out.
  void note_unused(const std::vector<std::optional<std::size_t>>& used, std::vector<std::string>& notes) const;

 private:
  void read_units();

  RowStream rows_;
  TextFile start_;
  Table table_;
  TableHeader header_;
  std::vector<std::optional<double>> units_;  ///< Not a number for one that is unknown.
};

}  // namespace lento
