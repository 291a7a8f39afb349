#include <numeric>
#include <unordered_map>

#include <fmt/format.h>

#include "runtime/network/formats/column_names.hpp"
#include "runtime/network/formats/matrix.hpp"
#include "runtime/network/formats/readers.hpp"
#include "runtime/network/formats/table.hpp"

namespace lento {
namespace {

std::vector<std::string> column_labels_of(const Table& table, const MatrixLayout& layout) {
  if (!layout.column_labels) return {};
  const Row& header = table.sample()[layout.first_row - 1];
  if (header.cells.size() != layout.size && header.cells.size() != layout.size + 1) {
    throw InputError(table.place_of(header),
                     fmt::format("{} labels stand above {} rows", header.cells.size(), layout.size),
                     "give each agent one row and one column");
  }
  std::vector<std::string> labels;
  // R calls the columns V1, V2… and the rows 1, 2…
  if (layout.row_labels && table.sample()[layout.first_row].at(0) == "1" &&
      are_serial_names(std::span(header.cells).last(layout.size)))
    return {};
  for (const std::string_view cell : std::span(header.cells).last(layout.size))
    labels.emplace_back(without_formula_guard(cell));
  return labels;
}

}  // namespace

LoadedNetwork read_dense_matrix(const Table& table, const MatrixLayout& layout, const ReadOptions& options) {
  std::vector<std::string> labels = column_labels_of(table, layout);
  const bool has_column_labels = !labels.empty();
  std::unordered_map<std::string, std::size_t> unread_rows;
  for (std::size_t index = 0; index < labels.size(); ++index) unread_rows.emplace(labels[index], index);

  MatrixEntries entries(table.place_of(table.sample()[layout.first_row]), layout.size, layout.size);
  const std::size_t first_column = layout.row_labels ? 1 : 0;
  RowReader rows = table.rows();
  Row row;
  for (std::size_t skipped = 0; skipped < layout.first_row; ++skipped) rows.next(row);
  for (std::size_t position = 0; rows.next(row); ++position) {
    if (row.cells.size() > first_column + layout.size || row.columns < first_column + layout.size) {
      throw InputError(
          table.place_of(row),
          fmt::format("the row has {} cells, but the matrix needs {}", row.cells.size(), first_column + layout.size),
          "give every row one number for each agent");
    }
    std::size_t index = position;
    const std::string label(without_formula_guard(row.at(0)));
    if (layout.row_labels && has_column_labels) {  // Rows may come in another order than the columns.
      const auto entry = unread_rows.extract(label);
      if (entry.empty()) {
        throw InputError(table.place_of(row), "the row label " + in_quotes(label) + " is repeated or heads no column",
                         suggest(label, labels) + "use the same labels for rows and columns");
      }
      index = entry.mapped();
    } else if (layout.row_labels) {
      labels.push_back(label);
    }
    for (std::size_t column = first_column; column < row.cells.size(); ++column) {
      if (!row.cells[column].empty()) entries.add(index, column - first_column, table.number(row, column), row.line);
    }
  }
  const std::string format = labels.empty() ? "dense matrix" : "labelled matrix";
  return std::move(entries).to_network(format, options, labels);
}

}  // namespace lento
