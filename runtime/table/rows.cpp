#include <algorithm>

#include <fmt/format.h>

#include "runtime/base/limits.hpp"
#include "runtime/table/rows.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {

RowReader::RowReader(std::string_view text, char delimiter, Place start, std::size_t margin)
    : rest_(text), delimiter_(delimiter), place_(std::move(start)), margin_(margin) {}

void RowReader::skip_padding() {
  while (!rest_.empty() && is_blank(rest_[0]) && (rest_[0] != '\t' || delimiter_ != '\t')) rest_.remove_prefix(1);
}

std::string_view RowReader::take_rest_of_line() {
  const std::string_view line = rest_.substr(0, rest_.find('\n'));
  rest_.remove_prefix(line.size());
  return trim(line);
}

void RowReader::skip_comment() {
  const std::string_view comment = take_rest_of_line();
  const bool has_separator = comment.find(delimiter_) != std::string_view::npos ||
                             (delimiter_ == blanks && comment.find('\t') != std::string_view::npos);
  if (has_separator && comment.size() > 1 && !is_blank(comment[1]))
    doubtful_comments_.push_back({comment, place_.line});
}

std::string_view RowReader::take_plain(std::size_t length) {
  const char other_end = delimiter_ == blanks ? '\t' : '\n';
  bool has_hash = false;
  for (; length < rest_.size(); ++length) {
    const char letter = rest_[length];
    if (letter == delimiter_ || letter == '\n' || letter == other_end) break;
    has_hash = has_hash || letter == '#';
  }
  std::string_view cell = rest_.substr(0, length);
  rest_.remove_prefix(length);
  if (const std::size_t hash = has_hash ? cell.find(" #") : std::string_view::npos;
      hash != std::string_view::npos && parse_number(trim(cell.substr(0, hash)))) {
    cell = cell.substr(0, hash);
    static_cast<void>(take_rest_of_line());
  }
  cell = trim(cell);
  if (cell.size() > 2 && cell.front() == '\'' && cell.back() == '\'') return cell.substr(1, cell.size() - 2);
  return cell;
}

std::string_view RowReader::take_quoted(Row& row) {
  std::size_t close = rest_.find('"', 1);
  bool escaped = false;
  for (; close != std::string_view::npos && rest_.substr(close).starts_with("\"\""); close = rest_.find('"', close + 2))
    escaped = true;
  if (close == std::string_view::npos)
    throw InputError(place_, "the quote in " + in_quotes(take_rest_of_line()) + " is never closed",
                     "close or remove it");
  std::string_view cell = rest_.substr(1, close - 1);
  rest_.remove_prefix(close + 1);
  if (delimiter_ != blanks) skip_padding();
  if (!at_line_end() && rest_[0] != delimiter_ && !is_blank(rest_[0])) {
    throw InputError(place_, "text follows the quoted cell " + in_quotes(cell),
                     "quote the whole cell, and double the quotes inside it");
  }
  place_.line += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
  if (escaped) {
    std::string& plain = row.unescaped.emplace_front();
    for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2U : 1U) plain.push_back(cell[i]);
    cell = plain;
  }
  return trim(cell);
}

std::string_view RowReader::take_cell(Row& row) {
  if (rest_.starts_with("=\"")) rest_.remove_prefix(1);  // How Excel is told to keep leading zeros.
  if (rest_.starts_with('"')) return take_quoted(row);
  if (row.cells.size() >= 2 && rest_.starts_with('{')) return take_rest_of_line();  // NetworkX's dictionary.
  return take_plain(tuple_length(rest_));
}

void RowReader::read_cells(Row& row) {
  while (true) {
    row.cells.push_back(take_cell(row));
    if (row.cells.size() > limits::columns)
      throw InputError(place_, fmt::format("the row has more than {} cells", limits::columns),
                       "list the links one a line");
    if (at_line_end()) return;
    rest_.remove_prefix(1);
    skip_padding();
    if (delimiter_ == blanks && row.cells.size() >= 2 && is_comment(rest_)) static_cast<void>(take_rest_of_line());
    if (delimiter_ == blanks && at_line_end()) return;
  }
}

bool RowReader::next(Row& row) {
  row.cells.clear();
  row.unescaped.clear();
  while (row.cells.empty() && !rest_.empty()) {
    row.line = place_.line;
    skip_padding();
    if (is_comment(rest_)) {
      skip_comment();
    } else {
      row.starts_quoted = rest_.starts_with('"');
      read_cells(row);
    }
    if (!rest_.empty()) rest_.remove_prefix(1);
    ++place_.line;
    for (std::size_t dropped = 0; dropped < margin_ && !row.cells.empty() && row.cells[0].empty(); ++dropped)
      row.cells.erase(row.cells.begin());
    row.columns = row.cells.size();
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  }
  return !row.cells.empty();
}

}  // namespace lento
