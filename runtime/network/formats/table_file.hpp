#pragma once

#include "runtime/network/formats/header.hpp"
#include "runtime/network/formats/row_stream.hpp"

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
  /// In seconds, meters or degrees if the column's name has a unit.
  [[nodiscard]] double measure(const Row& row, std::size_t column) const {
    return table_.number(row, column) * units_[column];
  }

 private:
  RowStream rows_;
  TextFile start_;
  Table table_;
  TableHeader header_;
  std::vector<double> units_;
};

}  // namespace lento
