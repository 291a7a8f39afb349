#pragma once

#include <optional>
#include <string_view>

#include "runtime/table/rows.hpp"

namespace lento {

/// Between blanks.
[[nodiscard]] std::vector<std::string_view> words_of(std::string_view line);

/// An empty cell, or what pandas, R, spreadsheets and databases write in its place.
[[nodiscard]] bool is_missing_value(std::string_view cell);

/// How a table was saved, as told from its first lines.
class Dialect {
 public:
  Dialect(std::string_view text, const std::string& file);

  /// Reads `text`, which starts at `start`: the whole file, or any run of its lines.
  [[nodiscard]] RowReader rows(std::string_view text, const Place& start) const;

  [[nodiscard]] char delimiter() const { return delimiter_; }
  [[nodiscard]] bool is_number(std::string_view cell) const;

  /// Throws InputError unless the cell is a finite number that can be read in only one way.
  [[nodiscard]] double number(const Row& row, std::size_t column) const;

 private:
  std::string file_;
  char delimiter_ = RowReader::blanks;
  std::size_t margin_ = 0;      ///< Empty columns to the left of the table.
  bool decimal_comma_ = false;  ///< Some number can only be read with one.
  bool decimal_point_ = false;
};

}  // namespace lento
