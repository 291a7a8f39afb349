#include <algorithm>

#include "runtime/base/gzip.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/network/formats/column_names.hpp"
#include "runtime/network/formats/table.hpp"
#include "runtime/network/read_places.hpp"
#include <lento/runtime/network/read_network.hpp>

namespace lento {
namespace {

struct PositionColumns {
  std::size_t header_line = 0;
  std::optional<std::size_t> agent = 0;
  std::size_t x = 1;
  std::size_t y = 2;
  std::optional<std::size_t> z{};
};

/// The one that names the most agents, and of equals the one that is called so.
std::optional<std::size_t> agent_column(std::span<const Row> rows, const PositionColumns& columns,
                                        const Network& network) {
  const Row& header = rows.front();
  std::optional<std::size_t> best;
  std::size_t best_score = 0;
  for (std::size_t column = 0; column < header.cells.size(); ++column) {
    const std::set<std::string_view> cells = cells_in(rows.subspan(1), column);
    const auto known = std::count_if(cells.begin(), cells.end(),
                                     [&](std::string_view cell) { return network.find(without_formula_guard(cell)); });
    const bool is_called_so = find_name(std::span(header.cells).subspan(column, 1), Meaning::agent).has_value();
    const std::size_t score = 2 * static_cast<std::size_t>(known) + (is_called_so ? 2 : 1);
    if (column == columns.x || column == columns.y || column == columns.z || score <= best_score) continue;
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
      PositionColumns columns{row.line, 0, *x, *y, find_name(row.cells, Meaning::z)};
      columns.agent = agent_column(rows, columns, network);
      return columns;
    }
    if (row.cells.size() != table.usual_width()) continue;  // A title.
    if (row.cells.size() == 3 && x.value_or(1) == 1 && y.value_or(2) == 2 &&
        find_name(row.cells, Meaning::agent).value_or(0) == 0)
      return {row.line};
    throw InputError(table.place_of(row), "the header has no columns x and y", "call those that hold the positions so");
  }
  if (table.usual_width() == 2) return {0, std::nullopt, 0, 1};
  return {.z = table.usual_width() == 4 ? std::optional<std::size_t>(3) : std::nullopt};
}

}  // namespace

Eigen::MatrixXd read_places(const std::filesystem::path& path, const Network& network, int most_axes) {
  const std::string name = path.string();
  const TextFile file =
      decode_text(name, without_gzip(name, read_bytes(path, limits::network_file_bytes), limits::network_file_bytes));
  const Table table(file);
  const PositionColumns columns = position_columns(table, network);
  Eigen::MatrixXd places(columns.z ? most_axes : 2, network.names.size());
  Mask placed(network.names.size());
  Row row;
  AgentId next = 0;
  for (RowReader rows = table.rows(); rows.next(row);) {
    if (row.line <= columns.header_line) continue;
    const std::optional<AgentId> agent =
        columns.agent ? network.find(without_formula_guard(row.at(*columns.agent))) : next++;
    if (!agent) continue;
    if (*agent == placed.size())
      throw InputError(table.place_of(row), "there are more rows than agents", "remove some, or add a column of names");
    places.col(*agent).head<2>() << table.number(row, columns.x), table.number(row, columns.y);
    if (places.rows() > 2) places(2, *agent) = table.number(row, columns.z.value());
    placed[*agent] = true;
  }
  if (const auto missing = std::find(placed.begin(), placed.end(), false); missing != placed.end()) {
    throw InputError(
        {name},
        "agent " + in_quotes(network.names[static_cast<std::size_t>(missing - placed.begin())]) + " has no position",
        "give every agent a row of agent,x,y");
  }
  return places;
}

void read_positions(const std::filesystem::path& path, Network& network) {
  const Eigen::MatrixXd places = read_places(path, network, 2);
  network.positions.clear();
  for (const auto& place : places.colwise()) network.positions.push_back({place[0], place[1]});
}

}  // namespace lento
