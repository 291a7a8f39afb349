#include <algorithm>

#include "runtime/base/gzip.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/network/formats/column_names.hpp"
#include "runtime/network/formats/table.hpp"
#include <lento/runtime/network/read_network.hpp>

namespace lento {
namespace {

struct PositionColumns {
  std::size_t header_line = 0;
  std::size_t agent = 0;
  std::size_t x = 1;
  std::size_t y = 2;
};

/// The one that names the most agents, and of equals the one that is called so.
std::size_t agent_column(std::span<const Row> rows, const PositionColumns& columns, const Network& network) {
  const Row& header = rows.front();
  std::size_t best = 0;
  std::size_t best_score = 0;
  for (std::size_t column = 0; column < header.cells.size(); ++column) {
    const std::set<std::string_view> cells = cells_in(rows.subspan(1), column);
    const auto known = std::count_if(cells.begin(), cells.end(),
                                     [&](std::string_view cell) { return network.find(without_formula_guard(cell)); });
    const bool is_called_so = find_name(std::span(header.cells).subspan(column, 1), Meaning::agent).has_value();
    const std::size_t score = 2 * static_cast<std::size_t>(known) + (is_called_so ? 2 : 1);
    if (column == columns.x || column == columns.y || score <= best_score) continue;
    best = column;
    best_score = score;
  }
  return best;
}

PositionColumns position_columns(const Table& table, const Network& network) {
  for (std::span<const Row> rows = table.sample(); !rows.empty(); rows = rows.subspan(1)) {
    const Row& row = rows.front();
    if (std::any_of(row.cells.begin(), row.cells.end(), [&](std::string_view cell) { return table.is_number(cell); }))
      break;
    const auto x = find_name(row.cells, Meaning::x);
    const auto y = find_name(row.cells, Meaning::y);
    if (x && y) {
      PositionColumns columns{row.line, 0, *x, *y};
      columns.agent = agent_column(rows, columns, network);
      return columns;
    }
    if (row.cells.size() != table.usual_width()) continue;  // A title.
    if (row.cells.size() == 3 && x.value_or(1) == 1 && y.value_or(2) == 2 &&
        find_name(row.cells, Meaning::agent).value_or(0) == 0)
      return {row.line};
    throw InputError(table.place_of(row), "the header has no columns x and y", "call those that hold the positions so");
  }
  return {};
}

}  // namespace

void read_positions(const std::filesystem::path& path, Network& network) {
  const std::string name = path.string();
  const TextFile file =
      decode_text(name, without_gzip(name, read_bytes(path, limits::network_file_bytes), limits::network_file_bytes));
  const Table table(file);
  const PositionColumns columns = position_columns(table, network);
  std::vector<Position> positions(network.names.size());
  Mask placed(network.names.size());
  Row row;
  for (RowReader rows = table.rows(); rows.next(row);) {
    const std::optional<AgentId> agent = network.find(without_formula_guard(row.at(columns.agent)));
    if (!agent || row.line <= columns.header_line) continue;
    positions[*agent] = {table.number(row, columns.x), table.number(row, columns.y)};
    placed[*agent] = true;
  }
  if (const auto missing = std::find(placed.begin(), placed.end(), false); missing != placed.end()) {
    throw InputError(
        {name},
        "agent " + in_quotes(network.names[static_cast<std::size_t>(missing - placed.begin())]) + " has no position",
        "give every agent a row of agent,x,y");
  }
  network.positions = std::move(positions);
}

}  // namespace lento
