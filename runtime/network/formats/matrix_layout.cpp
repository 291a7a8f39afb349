#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "runtime/network/formats/edge_layout.hpp"
#include "runtime/network/formats/matrix.hpp"
#include "runtime/network/formats/readers.hpp"
#include "runtime/table/column_names.hpp"

namespace lento {
namespace {

using RowSpan = std::span<const Row>;

/// Mostly numbers after the first cell. One mistake must not hide that a table is a matrix.
bool is_numeric_row(const Table& table, const Row& row) {
  const auto words = std::count_if(row.cells.begin() + 1, row.cells.end(),
                                   [&](std::string_view cell) { return !cell.empty() && !table.is_number(cell); });
  return 2 * static_cast<std::size_t>(words) + 1 < row.columns;
}

/// Whether a row lists the labels that the rows below it start with.
bool lists_labels(const Table& table, const Row& header, RowSpan below) {
  const std::set<std::string_view> labels(header.cells.begin(), header.cells.end());
  const auto is_listed = [&](const Row& row) { return !row.at(0).empty() && labels.contains(row.at(0)); };
  const bool has_corner = !table.is_number(header.at(0)) || header.columns + 1 == below.front().columns;
  std::set<std::string_view> starts;
  for (const Row& row : below) starts.insert(row.at(0));
  return has_corner && below.size() >= 2 && starts.size() == below.size() &&
         std::all_of(below.begin(), below.end(), is_listed);
}

/// 0, 1, 2… as pandas numbers its columns, or from 1.
bool counts_up(std::span<const std::string_view> cells, std::size_t first) {
  return std::all_of(cells.begin(), cells.end(),
                     [&](std::string_view cell) { return cell == std::to_string(first++); });
}

/// How many rows would be a self-loop, a repeat, weightless or between fractions if they were links.
std::size_t unlikely_links(const Table& table, RowSpan rows) {
  std::set<std::vector<std::string_view>> seen;
  const auto is_name = [&](std::string_view cell) {
    return parse_count(cell) || (!cell.empty() && !table.is_number(cell));
  };
  return static_cast<std::size_t>(std::count_if(rows.begin(), rows.end(), [&](const Row& row) {
    const bool repeats = !seen.insert({row.at(0), row.at(1)}).second;
    return repeats || row.at(0) == row.at(1) || !is_name(row.at(0)) || !is_name(row.at(1)) ||
           parse_number(row.at(2)) == 0.0;
  }));
}

std::size_t count_rows(const Table& table) {
  if (table.sample_is_whole()) return table.sample().size();
  std::size_t count = 0;
  Row row;
  for (RowReader rows = table.rows(); rows.next(row);) ++count;
  return count;
}

/// Passes over titles: rows without numbers that are not just above the numbers.
std::size_t skip_titles(const Table& table) {
  const RowSpan rows = table.sample();
  std::size_t index = 0;
  for (; index + 1 < rows.size(); ++index) {
    const Row& row = rows[index];
    const bool fits =
        row.cells.size() > 1 && (row.columns == rows[index + 1].columns || row.columns + 1 == rows[index + 1].columns);
    if (table.is_number(row.at(0)) ? row.columns > 1 : fits && is_numeric_row(table, rows[index + 1])) break;
  }
  return index;
}

/// As a cross table has it: a word or nothing in the corner, and labels above that most rows start with.
std::optional<MatrixLayout> labelled_layout(const Table& table, std::size_t start) {
  const Row& header = table.sample()[start];
  const RowSpan below = table.sample().subspan(start + 1);
  if (below.size() < 2 || header.cells.size() < 3 || header.columns != below.front().columns ||
      table.is_number(header.at(0)))
    return std::nullopt;
  const std::set<std::string_view> starts = cells_in(below, 0);
  const auto holds_remarks = [&](std::size_t column) {
    return !starts.contains(header.at(column)) && table.numbers_in_column(below, column) == 0 &&
           cells_in(below, column) != std::set<std::string_view>{""};
  };
  std::size_t end = header.cells.size();
  while (end > 3 && holds_remarks(end - 1)) --end;
  const auto labels = std::span(header.cells).subspan(1, end - 1);
  const auto listed = static_cast<std::size_t>(
      std::count_if(labels.begin(), labels.end(), [&](std::string_view label) { return starts.contains(label); }));
  // pandas numbers the rows and the columns of a list of links too.
  const bool may_be_links = counts_up(labels, 0) && labels.size() != below.size() && labels.size() < starts.size();
  const bool has_numbers =
      std::all_of(below.begin(), below.end(), [&](const Row& row) { return is_numeric_row(table, row); });
  if (may_be_links || !has_numbers || starts.size() < below.size() || listed == 0 ||
      2 * listed < std::min(labels.size(), below.size()))
    return std::nullopt;
  const bool has_totals = is_total_label(labels.back());
  return MatrixLayout{
      labels.size() - (has_totals ? 1 : 0), start + 1, true, true, has_totals, header.cells.size() - end};
}

/// The last column lists the labels that stand above the others, as when pandas' index was moved to the end.
std::optional<MatrixLayout> layout_with_labels_last(const Table& table, std::size_t start) {
  const Row& header = table.sample()[start];
  const RowSpan below = table.sample().subspan(start + 1);
  const std::size_t size = below.size();
  if (size < 2 || header.columns != size + 1 || header.cells.size() < size || table.is_number(header.at(size)))
    return std::nullopt;
  const auto labels = std::span(header.cells).first(size);
  if (cells_in(below, size) != std::set(labels.begin(), labels.end())) return std::nullopt;
  return MatrixLayout{
      .size = size, .first_row = start + 1, .column_labels = true, .row_labels = true, .labels_last = true};
}

/// With a number in the corner, the first row and column may be labels, or the first agent's links.
bool has_numbers_for_labels(const Table& table, RowSpan rows) {
  const auto labels = std::span(rows.front().cells).subspan(1);
  const RowSpan below = rows.subspan(1, std::min(rows.size() - 1, labels.size()));
  if (labels.size() < 3 || std::set(labels.begin(), labels.end()).size() < labels.size()) return false;
  bool is_symmetric = true;
  bool has_gaps = false;
  for (std::size_t row = 0; row < below.size(); ++row) {
    if (below[row].at(0) != labels[row] || !parse_count(labels[row])) return false;
    for (std::size_t column = 0; column < row; ++column) {
      is_symmetric = is_symmetric && below[row].at(column + 1) == below[column].at(row + 1);
      has_gaps = has_gaps || parse_number(below[row].at(column + 1)).value_or(0) == 0;
    }
  }
  const bool is_numbered = counts_up(labels, 1) || counts_up(labels, 0);
  if (is_numbered && (!is_symmetric || (has_gaps && labels.size() > 3))) return true;
  if (!is_numbered && is_symmetric) return false;
  throw InputError(table.place_of(rows.front()), "the first row and column could be labels, or the first agent's links",
                   "for labels, empty the corner cell; for links, use --format matrix");
}

/// From that column on. Among three rows or more, a list of links has none.
bool has_zero_diagonal(RowSpan rows, std::size_t column) {
  return rows.size() > 2 &&
         std::all_of(rows.begin(), rows.end(), [&](const Row& row) { return parse_number(row.at(column++)) == 0.0; });
}

/// The layout that makes the table square, if one does.
std::optional<MatrixLayout> square_layout(const Table& table, std::size_t start, std::size_t rows) {
  const Row& first = table.sample()[start];
  const RowSpan below = table.sample().subspan(start + 1);
  if (below.empty()) return std::nullopt;
  // Empty cells at the end of a row are zeros or padding, so any size between the two widths fits.
  const auto fits = [&](std::size_t width) {
    const auto matching = std::count_if(
        below.begin(), below.end(), [&](const Row& row) { return row.cells.size() <= width && width <= row.columns; });
    const bool is_filled =
        first.cells.size() + 1 >= width ||
        std::any_of(below.begin(), below.end(), [&](const Row& row) { return row.cells.size() == width; });
    return is_filled && 2 * static_cast<std::size_t>(matching) >= below.size();
  };
  const bool has_words = !is_numeric_row(table, first);
  const bool has_row_words = !below.front().at(0).empty() && !table.is_number(below.front().at(0));
  const auto layout = [&](std::size_t size, bool column_labels, bool row_labels) -> std::optional<MatrixLayout> {
    if (size < 2) return std::nullopt;
    return MatrixLayout{size, start + (column_labels ? 1 : 0), column_labels, row_labels};
  };
  // An empty corner above a written diagonal is no zero.
  const bool has_corner = first.at(0).empty() && !below.front().at(0).empty() && !below.front().at(1).empty();
  if (fits(rows) &&
      (has_corner || lists_labels(table, first, below) || (has_words && (has_row_words || first.at(0).empty()))))
    return layout(rows - 1, true, true);
  // R writes no label above its row numbers.
  if (has_words && first.columns + 1 == below.front().columns && has_row_numbers(table, start + 1)) return std::nullopt;
  // 1, 2, 3 is also a likely first link.
  const bool is_numbered =
      counts_up(first.cells, 0) ||
      (has_zero_diagonal(below, 0) && std::set(first.cells.begin(), first.cells.end()).size() == first.cells.size()) ||
      (counts_up(first.cells, 1) && first.cells.size() > 2 && 2 * unlikely_links(table, below) > below.size());
  if (fits(rows - 1) && !has_row_words && (has_words || is_numbered)) return layout(rows - 1, true, false);
  if (has_words) return std::nullopt;
  if (fits(rows + (has_row_words ? 1 : 0))) return layout(rows, false, has_row_words);
  const RowSpan all = table.sample().subspan(start);
  if (fits(rows + 1) && has_zero_diagonal(all, 1) && cells_in(all, 0).size() == all.size())
    return layout(rows, false, true);
  return std::nullopt;
}

}  // namespace

std::optional<MatrixLayout> find_matrix_layout(const Table& table, const ReadOptions& options) {
  const bool demanded = options.format == Format::matrix;
  const bool names_columns =
      !options.source_column.empty() || !options.target_column.empty() || !options.weight_column.empty();
  if (!demanded && (options.format == Format::edges || names_columns)) return std::nullopt;
  const std::optional<std::size_t> named_ends = demanded ? std::nullopt : count_named_ends(table, options);
  if (named_ends == 2) return std::nullopt;

  const std::size_t start = skip_titles(table);
  const RowSpan rows = table.sample().subspan(start);
  if (std::optional<MatrixLayout> labelled = labelled_layout(table, start); labelled && !demanded) return labelled;
  if (named_ends) return std::nullopt;
  if (std::optional<MatrixLayout> labelled = layout_with_labels_last(table, start)) return labelled;
  const std::size_t width = rows.back().columns;
  const auto numeric_rows = static_cast<std::size_t>(
      std::count_if(rows.begin(), rows.end(), [&](const Row& row) { return is_numeric_row(table, row); }));
  constexpr std::size_t widest_edge_table = 8;
  const bool is_long_and_narrow = !table.sample_is_whole() && width <= widest_edge_table;
  if (!demanded && (2 * numeric_rows <= rows.size() || is_long_and_narrow)) return std::nullopt;

  const std::size_t row_count = count_rows(table) - start;
  const std::optional<MatrixLayout> layout = square_layout(table, start, row_count);
  const Place place = table.place_of(rows.front());
  if (!layout) {
    if (!demanded && (width < 4 || (width <= widest_edge_table && has_row_numbers(table, start + 1)) ||
                      2 * unlikely_links(table, rows) < rows.size()))
      return std::nullopt;
    throw InputError(
        place, fmt::format("{} rows of {} cells are no square matrix", row_count, width),
        "give it a row and a column for each agent, or list one link a line under the header source,target,weight");
  }
  if (!demanded && !layout->column_labels && !layout->row_labels && has_numbers_for_labels(table, rows))
    return MatrixLayout{layout->size - 1, start + 1, true, true};
  const bool is_certain =
      demanded || options.rows || (layout->column_labels && layout->row_labels) || width > widest_edge_table;
  if (!is_certain && unlikely_links(table, table.sample().subspan(layout->first_row)) == 0) {
    const Row& row = table.sample()[layout->first_row];
    throw InputError(place,
                     fmt::format("these {0} rows could be a matrix of {0} agents, or links such as {1} → {2}",
                                 layout->size, in_quotes(row.at(0)), in_quotes(row.at(1))),
                     "for links, add the header source,target,weight or use --format edges; for a matrix, use --rows "
                     "sources or --rows listeners");
  }
  return layout;
}

}  // namespace lento
