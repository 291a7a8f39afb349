#include <cmath>
#include <map>

#include <fmt/format.h>

#include "runtime/network/formats/matrix.hpp"
#include "runtime/network/formats/readers.hpp"
#include "runtime/table/column_names.hpp"
#include "runtime/table/table.hpp"

namespace lento {
namespace {

constexpr const char* same_labels =
    "use the same labels for rows and columns, or save the links under the header source,target";

std::vector<std::string> column_labels_of(const Table& table, const MatrixLayout& layout) {
  if (!layout.column_labels) return {};
  const Row& header = table.sample()[layout.first_row - 1];
  const std::size_t after_labels = layout.remark_columns + (layout.total_column ? 1 : 0);
  const auto cells =
      std::span(header.cells).first(layout.labels_last ? layout.size : header.cells.size() - after_labels);
  if (cells.size() != layout.size && cells.size() != layout.size + 1) {
    throw InputError(table.place_of(header),
                     fmt::format("{} labels stand above {} rows", header.cells.size(), layout.size),
                     "give each agent one row and one column");
  }
  std::vector<std::string> labels;
  // R calls the columns V1, V2… and the rows 1, 2…
  if (layout.row_labels && table.sample()[layout.first_row].at(0) == "1" && are_serial_names(cells.last(layout.size)))
    return {};
  for (const std::string_view cell : cells.last(layout.size)) labels.emplace_back(without_formula_guard(cell));
  return labels;
}

/// The row's label itself, or the one column label that differs from it only in letter case.
std::string column_label_for(const std::string& row_label, std::span<const std::string> labels,
                             const std::map<std::string, std::size_t>& unread_rows) {
  if (unread_rows.contains(row_label)) return row_label;
  const auto is_alike = [lower = lowercase(row_label)](const std::string& label) { return lowercase(label) == lower; };
  return std::ranges::count_if(labels, is_alike) == 1 ? *std::ranges::find_if(labels, is_alike) : row_label;
}

/// Returns the row's sum.
double add_row(const Table& table, const Row& row, std::size_t index, const MatrixLayout& layout,
               MatrixEntries& entries) {
  const std::size_t first_column = layout.row_labels && !layout.labels_last ? 1 : 0;
  double sum = 0;
  for (std::size_t column = 0; column < layout.size; ++column) {
    const std::string_view cell = row.at(first_column + column);
    if (cell.empty() || (column == index && is_one_of(lowercase(cell), "na n/a #n/a nan null none inf - -- – — x . *")))
      continue;
    const double value = table.number(row, first_column + column);
    entries.add(index, column, value, row.line);
    sum += value;
  }
  return sum;
}

void require_total(const Table& table, const Row& row, std::size_t column, double sum) {
  constexpr double rounding = 1e-3;
  if (std::abs(table.number(row, column) - sum) <= rounding * std::abs(sum)) return;
  throw InputError(
      table.place_of(row),
      fmt::format("{} stands under a label for totals, but the row adds up to {}", in_quotes(row.at(column)), sum),
      "remove the totals, or if they are an agent, use --format matrix");
}

}  // namespace

bool is_total_label(std::string_view label) {
  return is_one_of(plain_name(label),
                   "all total totals sum grandtotal rowtotal columntotal summe gesamt gesamtergebnis");
}

LoadedNetwork read_dense_matrix(const Table& table, const MatrixLayout& layout, const ReadOptions& options) {
  std::vector<std::string> labels = column_labels_of(table, layout);
  const bool has_column_labels = !labels.empty();
  std::map<std::string, std::size_t> unread_rows;
  for (std::size_t index = 0; index < labels.size(); ++index) unread_rows.emplace(labels[index], index);

  MatrixEntries entries(table.place_of(table.sample()[layout.first_row]), layout.size, layout.size);
  const std::size_t width = layout.size + (layout.row_labels ? 1 : 0) + (layout.total_column ? 1 : 0);
  RowReader rows = table.rows();
  Row row;
  for (std::size_t skipped = 0; skipped < layout.first_row; ++skipped) rows.next(row);
  for (std::size_t position = 0; rows.next(row); ++position) {
    if (row.cells.size() > width + layout.remark_columns || row.columns < width) {
      throw InputError(table.place_of(row),
                       fmt::format("the row has {} cells, but the matrix needs {}", row.cells.size(), width),
                       "give every row one number for each agent");
    }
    std::size_t index = position;
    const std::string label(without_formula_guard(row.at(layout.labels_last ? layout.size : 0)));
    if (layout.row_labels && has_column_labels) {  // Rows may come in another order than the columns.
      const auto entry = unread_rows.extract(column_label_for(label, labels, unread_rows));
      if (entry.empty() && is_total_label(label) && unread_rows.empty()) continue;
      if (entry.empty()) {
        throw InputError(table.place_of(row), "the row label " + in_quotes(label) + " is repeated or heads no column",
                         suggest(label, labels) + same_labels);
      }
      index = entry.mapped();
      labels[index] = label;
    } else if (layout.row_labels) {
      labels.push_back(label);
    }
    const double sum = add_row(table, row, index, layout, entries);
    if (layout.total_column) require_total(table, row, width - 1, sum);
  }
  const auto is_unread = [&](const std::string& label) { return layout.row_labels && unread_rows.contains(label); };
  if (const auto label = std::find_if(labels.begin(), labels.end(), is_unread); label != labels.end())
    throw InputError(table.place_of(table.sample()[layout.first_row - 1]),
                     "the column label " + in_quotes(*label) + " starts no row", same_labels);
  const std::string format = labels.empty() ? "dense matrix" : "labelled matrix";
  return std::move(entries).to_network(format, options, labels);
}

}  // namespace lento
