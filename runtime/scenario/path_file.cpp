#include <algorithm>
#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/log/files.hpp"
#include "runtime/network/formats/column_names.hpp"
#include "runtime/network/formats/row_stream.hpp"
#include "runtime/scenario/path_file.hpp"
#include <lento/agents/wire.hpp>

namespace lento {
namespace {

constexpr const char* path_remedy =
    "give it the header time,x or time,x,y or time,x0,x1…, and no other column but turn";

struct PathColumns {
  std::vector<std::size_t> time_and_axes;
  std::optional<std::size_t> turn;
};

/// 0 for the time, and from 1 for the axes.
std::optional<std::size_t> rank_of_column(const std::string& name) {
  constexpr std::array times{"time", "t", "at", "round", "time (s)", "time [s]", "time_s", "seconds"};
  if (std::find(times.begin(), times.end(), name) != times.end()) return 0;
  if (name == "input" || name == "value" || name == "u") return 1;
  if (name == "x" || name == "y" || name == "z") return name[0] - 'x' + 1;
  const auto axis = name.starts_with('x') ? parse_count(name.substr(1)) : std::nullopt;
  return axis && *axis < max_dimension ? std::optional(*axis + 1) : std::nullopt;
}

PathColumns columns_by_name(const Row& header, const Place& place) {
  std::map<std::size_t, std::size_t> by_rank;
  PathColumns columns{{}, column_named(header.cells, "turn")};
  for (std::size_t column = 0; column < header.cells.size(); ++column) {
    if (column == 0 && header.cells[0].empty()) continue;  // pandas and R number their rows there.
    if (column == columns.turn) continue;
    const std::optional<std::size_t> rank = rank_of_column(lowercase(header.cells[column]));
    if (!rank || !by_rank.emplace(*rank, column).second)
      throw InputError(place,
                       "the column " + in_quotes(header.cells[column]) + " is neither the time nor a further axis",
                       path_remedy);
  }
  if (by_rank.size() < 2 || by_rank.rbegin()->first != by_rank.size() - 1)
    throw InputError(place, "the time or an axis has no column", path_remedy);
  for (const auto& [rank, column] : by_rank) columns.time_and_axes.push_back(column);
  return columns;
}

}  // namespace

std::vector<Waypoint> read_path(const std::filesystem::path& file) {
  RowStream rows(file, RowStream::Origin::anyone);
  std::vector<Waypoint> path;
  PathColumns columns;
  std::size_t width = 0;
  for (Row row; rows.next(row);) {
    const auto is_number = [&](std::string_view cell) { return rows.dialect().is_number(cell); };
    if (width == 0 && row.cells.size() == 1 && !is_number(row.cells[0])) continue;  // A title.
    if (width == 0) {
      width = std::max<std::size_t>(row.cells.size(), 2);
      if (std::none_of(row.cells.begin(), row.cells.end(), is_number)) {
        columns = columns_by_name(row, rows.place_of(row));
        continue;
      }
      columns.time_and_axes.resize(width);
      std::iota(columns.time_and_axes.begin(), columns.time_and_axes.end(), 0);
    }
    if (row.cells.size() != width)
      throw InputError(rows.place_of(row), fmt::format("the row has {} cells, not {}", row.cells.size(), width),
                       "give each row a time and every axis");
    Waypoint point{rows.dialect().number(row, columns.time_and_axes[0])};
    if (columns.turn && !row.cells[*columns.turn].empty()) point.turn = rows.dialect().number(row, *columns.turn);
    for (const std::size_t column : std::span(columns.time_and_axes).subspan(1))
      point.input.push_back(rows.dialect().number(row, column));
    if (!path.empty() && point.at < path.back().at)
      throw InputError(rows.place_of(row), fmt::format("the time {} comes after {}", point.at, path.back().at),
                       "sort the rows by time, which is the first column unless a header says otherwise");
    path.push_back(std::move(point));
  }
  if (path.empty()) throw InputError({file.string()}, "the path has no points", "give it rows of time,x,y");
  return path;
}

std::string stored_path_name(std::span<const Waypoint> path) {
  constexpr std::size_t most_inline_points = 20;
  if (path.size() <= most_inline_points) return "";
  std::uint64_t hash = 0;
  for (const Waypoint& point : path)
    hash = sender_id(fmt::format("{}{}", hash, path_row(point, point.turn.has_value())));
  return fmt::format("{}/{:016x}.csv", files::paths, hash);
}

std::string path_header(std::size_t axes, bool has_turn) {
  std::string header = "time";
  for (std::size_t axis = 0; axis < axes; ++axis) header += fmt::format(",x{}", axis);
  return header + (has_turn ? ",turn\n" : "\n");
}

std::string path_row(const Waypoint& point, bool has_turn) {
  const std::string turn = point.turn ? fmt::format("{}", *point.turn) : "";
  return fmt::format("{},{}{}\n", point.at, fmt::join(point.input, ","), has_turn ? ',' + turn : "");
}

}  // namespace lento
