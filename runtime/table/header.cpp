#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "runtime/table/column_names.hpp"
#include "runtime/table/header.hpp"
#include "runtime/table/units.hpp"

namespace lento {
namespace {

constexpr std::size_t most_title_rows = 20;

using ColumnTitles = std::vector<std::string_view>;

/// Blanks part a unit from its name, as in `x [m]`.
ColumnTitles with_units_joined(const ColumnTitles& words) {
  ColumnTitles names;
  for (const std::string_view word : words) {
    const bool is_unit = !names.empty() && (word.starts_with('[') || word.starts_with('(')) && word.size() < 10;
    if (is_unit) names.back() = {names.back().data(), word.data() + word.size()};
    if (!is_unit) names.push_back(word);
  }
  return names;
}

/// By whichever separator gives as many names as the table has columns. Nothing if none does.
ColumnTitles names_in(const Table& table, std::string_view line) {
  // Blanks come last, since they also follow the commas of `a, b, c`.
  const char own = table.delimiter() == RowReader::blanks ? ',' : table.delimiter();
  for (const char delimiter : {own, ',', ';', '\t', RowReader::blanks}) {
    Row row;
    if (line.find('"') == std::string_view::npos) RowReader(line, delimiter, {table.file().name, 1}).next(row);
    ColumnTitles names = delimiter == RowReader::blanks ? with_units_joined(words_of(line)) : row.cells;
    if (names.size() > 1 && table.fits(names.size())) return names;
  }
  return {};
}

TableHeader header_in_row(const Table& table, std::size_t index) {
  const Row& row = table.sample()[index];
  TableHeader header{row.cells, table.place_of(row), index + 1};
  const bool is_plain = row.unescaped.empty() && !row.starts_quoted && table.delimiter() == RowReader::blanks;
  const std::string_view line = is_plain ? table.line(row.line) : row.cells.size() == 1 ? row.cells[0] : "";
  const bool has_own_separator = !table.fits(row.cells.size()) || line.find_first_of(",;") != std::string_view::npos;
  if (const ColumnTitles names = has_own_separator ? names_in(table, line) : ColumnTitles(); !names.empty())
    header.names = names;
  // R leaves out the name of its column of row numbers.
  if (header.names.size() + 1 == table.usual_width() && header.names.size() > 1 && has_row_numbers(table, index + 1))
    header.names.insert(header.names.begin(), "");
  return header;
}

/// A title or a header of unknown names: it does not look like the rows below, and names no agent of theirs.
bool is_preamble(const Table& table, std::size_t index) {
  const Row& row = table.sample()[index];
  const auto below = table.sample().subspan(index + 1);
  if (below.empty()) return false;
  const bool is_numbered = row.at(0) == "0" && row.at(1) == "1" && (row.cells.size() == 2 || row.at(2) == "2");
  if (table.is_number(row.at(0)))
    return is_numbered && table.numbers_in_column(below, 0) + table.numbers_in_column(below, 1) == 0;
  if (row.at(0).empty() && row.cells.size() > 2) return true;  // pandas gives its index no name.
  if (row.cells.size() == 1) return !recurs(table, index + 1, row.at(0));
  const auto misfits = [&](std::size_t column) {
    const auto rest = below.subspan(below.size() / 2);  // More titles may follow this one.
    return !table.is_number(row.at(column)) && !row.at(column).empty() &&
           table.numbers_in_column(rest, column) == rest.size();
  };
  if (misfits(0) && (misfits(1) || !table.fits(row.cells.size()))) return true;
  if (recurs(table, index + 1, row.at(0)) || recurs(table, index + 1, row.at(1))) return false;
  if (are_serial_names(row.cells)) return true;
  const bool others_agree = std::all_of(below.begin() + 1, below.end(),
                                        [&](const Row& other) { return other.cells.size() == table.usual_width(); });
  const bool is_all_words =
      std::none_of(row.cells.begin(), row.cells.end(), [&](std::string_view cell) { return table.is_number(cell); });
  for (std::size_t column = 3; is_all_words && column < row.cells.size(); ++column) {
    if (misfits(column)) return true;
  }
  return misfits(2) || (row.cells.size() > table.usual_width() && others_agree && !table.is_number(row.at(2)));
}

/// numpy.savetxt writes its header behind a #. Only its separator tells one of unknown names from a remark.
TableHeader header_in_comment(const Table& table, std::size_t first_row) {
  TableHeader none{{}, table.place_of(table.sample()[first_row]), first_row};
  const std::vector<Comment> comments = table.comments_above(first_row);
  if (comments.empty() || is_blank(table.delimiter())) return none;
  const auto [text, line] = comments.back();
  const ColumnTitles names =
      text.find(table.delimiter()) != std::string_view::npos ? names_in(table, text) : ColumnTitles();
  const auto is_word = [&](std::string_view name) {
    return !table.is_number(name) && words_of(split_unit(name).name).size() == 1 && !recurs(table, first_row, name);
  };
  if (names.empty() || !std::ranges::all_of(names, is_word)) return none;
  return {names, {table.file().name, line}, first_row, 0, 0, true};
}

TableHeader find_known_header(const Table& table, const Recognize& recognize) {
  TableHeader best;
  std::size_t best_score = 0;
  const auto consider = [&](TableHeader header) {
    header.known = header.names.size() > 1 ? recognize(header) : 0;
    // A title may use known words, but not the table's width. A row counts for more than a comment that says as much.
    const std::size_t score =
        4 * header.known + (table.fits(header.names.size()) ? 2 : 0) + (header.is_comment ? 0 : 1);
    if (header.known == 0 || score + (header.is_comment ? 1 : 0) <= best_score) return;
    best = std::move(header);
    best_score = score;
  };
  for (std::size_t index = 0; index < std::min(table.sample().size(), most_title_rows); ++index) {
    const Row& row = table.sample()[index];
    for (const Comment& comment : table.comments_above(index)) {
      if (index == 0 || comment.line > table.sample()[index - 1].line)
        consider({names_in(table, comment.text), {table.file().name, comment.line}, index, 0, 0, true});
    }
    if (table.is_number(row.at(0)) && table.is_number(row.at(1))) break;
    consider(header_in_row(table, index));
  }
  return best;
}

}  // namespace

bool recurs(const Table& table, std::size_t first_row, std::string_view name) {
  const auto later = table.sample().subspan(first_row);
  return std::any_of(later.begin(), later.end(), [&](const Row& row) {
    return (first_row == 0 || row.cells != table.sample()[first_row - 1].cells) &&
           std::find(row.cells.begin(), row.cells.end(), name) != row.cells.end();
  });
}

bool has_row_numbers(const Table& table, std::size_t first_row) {
  const auto body = table.sample().subspan(first_row);
  std::size_t number = 0;
  return body.size() > 1 && std::all_of(body.begin(), body.end(), [&](const Row& row) {
           return row.starts_quoted && row.at(0) == std::to_string(++number);
         });
}

TableHeader find_header(const Table& table, const Recognize& recognize) {
  TableHeader header = find_known_header(table, recognize);
  if (header.names.empty()) {
    std::size_t first_row = 0;
    while (first_row < most_title_rows && is_preamble(table, first_row)) ++first_row;
    if (first_row > 0) header = header_in_row(table, first_row - 1);
    // Rows may leave out their last cells. Between blanks, though, a longer line is more likely a title.
    const bool is_longer = table.delimiter() != RowReader::blanks && header.names.size() > table.usual_width();
    if (!is_longer && !table.fits(header.names.size())) header = header_in_comment(table, first_row);
  }
  header.width = std::max(header.names.size(), table.usual_width());
  if (table.sample()[0].line < header.place.line)
    header.notes.push_back(fmt::format("what stands above line {} was taken for a title", header.place.line));
  return header;
}

std::size_t TableHeader::column(const std::string& option) const {
  if (const auto named = column_named(names, option)) return *named;
  if (const auto number = parse_count(option); number && *number >= 1 && *number <= width) return *number - 1;
  const std::vector<std::string> known_names(names.begin(), names.end());
  throw InputError(place, "there is no column " + in_quotes(option),
                   fmt::format("{}use a number from 1 to {}{}{}", suggest(option, known_names), width,
                               names.empty() ? "" : " or one of ", list_some(known_names, 10)));
}

std::vector<std::size_t> TableHeader::axes(std::string_view remedy) const {
  std::map<std::size_t, std::size_t> by_axis;
  const auto has = [&](std::string_view words) {
    return std::ranges::any_of(
        names, [&](std::string_view name) { return is_one_of(plain_name(split_unit(name).name), words); });
  };
  if (has("x1") && has("y0 y1"))
    throw InputError(place,
                     "with numbered x and y, a row holds several points or the coefficients of polynomials, and "
                     "it is not known which columns are the axes",
                     remedy);
  for (std::size_t column = 0; column < names.size(); ++column) {
    const std::optional<std::size_t> axis = axis_called(names[column]);
    if (axis && !by_axis.emplace(*axis, column).second)
      throw InputError(place, fmt::format("{} holds the same axis as {}", describe(column), describe(by_axis[*axis])),
                       remedy);
  }
  std::vector<std::size_t> columns;
  for (const auto& [axis, column] : by_axis) {
    if (axis != columns.size())
      throw InputError(place, "an axis before that of " + describe(column) + " has no column", remedy);
    columns.push_back(column);
  }
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (columns.size() == 2 &&
        is_one_of(plain_name(split_unit(names[column]).name), "height alt altitude elevation up"))
      columns.push_back(column);
    if (by_axis.empty()) require_lengths({&column, 1});
  }
  return columns;
}

void TableHeader::require_lengths(std::span<const std::size_t> columns) const {
  for (const std::size_t column : columns) {
    if (column < names.size() && has_word(names[column], geographic_words))
      throw InputError(place, describe(column) + " holds geographic degrees, but positions are in meters",
                       "project them, as pyproj does, into columns x and y");
  }
}

std::vector<std::string> TableHeader::unused(const std::vector<std::optional<std::size_t>>& used) const {
  std::vector<std::string> others;
  for (std::size_t column = 0; column < (names.empty() ? width : names.size()); ++column) {
    if (std::ranges::count(used, column) > 0 || (column < names.size() && names_row_numbers(names[column]))) continue;
    others.push_back(column < names.size() ? in_quotes(names[column]) : std::to_string(column + 1));
  }
  return others;
}

bool TableHeader::is_of_body(const Row& row) const {
  const std::size_t most = names.empty() ? width : names.size();
  if (row.cells.size() > most)
    throw InputError({place.file, row.line},
                     fmt::format("{} is in column {}, but the {} has {}", in_quotes(row.cells.back()), row.cells.size(),
                                 names.empty() ? "table" : "header", most),
                     "quote cells that hold the separator, and write decimals with a point");
  return row.cells != names || parse_number(row.at(0));
}

std::string TableHeader::describe(std::size_t column) const {
  return fmt::format("column {}{}", column + 1, column < names.size() ? " (" + in_quotes(names[column]) + ")" : "");
}

}  // namespace lento
