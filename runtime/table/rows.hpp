#pragma once

#include <forward_list>
#include <string>
#include <string_view>
#include <vector>

#include <lento/runtime/network/input_error.hpp>
#include <lento/runtime/network/text.hpp>

namespace lento {

/// One row of a table, without quotes, padding or trailing empty cells.
struct Row {
  std::size_t line = 0;
  std::vector<std::string_view> cells;
  std::size_t columns = 0;  ///< With the trailing empty cells.
  bool starts_quoted = false;
  std::forward_list<std::string> unescaped;  ///< Holds the cells that differ from the file's bytes.

  [[nodiscard]] std::string_view at(std::size_t column) const { return column < cells.size() ? cells[column] : ""; }
};

struct Comment {
  std::string_view text;
  std::size_t line = 0;
};

[[nodiscard]] inline bool is_comment(std::string_view line) {
  return (line.starts_with('#') && !starts_with_spreadsheet_error(line)) || line.starts_with('%');
}

/// Up to the bracket that closes the Python tuple that `text` starts with, which is one name. Otherwise 0.
[[nodiscard]] inline std::size_t tuple_length(std::string_view text) {
  const std::size_t close = text.starts_with('(') ? text.find_first_of(")\n\"") : std::string_view::npos;
  return close != std::string_view::npos && text[close] == ')' ? close : 0;
}

/// Splits delimited text into rows, passing over comments and blank rows.
class RowReader {
 public:
  static constexpr char blanks = ' ';  ///< As a delimiter: any run of spaces and tabs.

  /// `start` is the place of the first line. The first `margin` columns are dropped where they are empty.
  RowReader(std::string_view text, char delimiter, Place start, std::size_t margin = 0);

  bool next(Row& row);

  /// The comments so far that have the separator, and no blank after their mark. Each might be a row instead, whose
  /// first name starts with # or %.
  [[nodiscard]] std::span<const Comment> doubtful_comments() const { return doubtful_comments_; }

 private:
  void read_cells(Row& row);
  void skip_padding();
  void skip_comment();
  [[nodiscard]] std::string_view take_cell(Row& row);
  [[nodiscard]] std::string_view take_quoted(Row& row);
  /// The cell is at least `length` long.
  [[nodiscard]] std::string_view take_plain(std::size_t length);
  [[nodiscard]] std::string_view take_rest_of_line();
  [[nodiscard]] bool at_line_end() const { return rest_.empty() || rest_[0] == '\n'; }

  std::string_view rest_;
  char delimiter_;
  Place place_;
  std::size_t margin_;
  std::vector<Comment> doubtful_comments_;
};

}  // namespace lento
