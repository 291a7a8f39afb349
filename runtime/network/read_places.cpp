#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "runtime/network/read_places.hpp"
#include "runtime/table/column_names.hpp"
#include "runtime/table/table_file.hpp"
#include <lento/agents/vector.hpp>
#include <lento/runtime/network/read_network.hpp>

namespace lento {
namespace {

using Columns = std::vector<std::size_t>;

Columns axes_of_places(const TableFile& file, PlacesFor use, std::vector<std::string>& notes) {
  constexpr const char* remedy = "call those that hold the positions x, y and z";
  const TableHeader& header = file.header();
  const std::span<const std::string_view> names = header.names;
  const auto named = [&](std::string_view words) {
    return static_cast<std::size_t>(
        std::ranges::find_if(names, [&](auto name) { return is_one_of(plain_name(name), words); }) - names.begin());
  };
  Columns axes{named("lon lng long longitude"), named("lat latitude")};
  if (use == PlacesFor::drawing && std::max(axes[0], axes[1]) < names.size() && named("x") == names.size()) return axes;
  axes = header.axes(remedy);
  if (axes.size() >= 2) return axes;
  if (!names.empty() && (names.size() != 3 || axis_called(names[0]) || axis_called(names[2]) == 0 ||
                         axis_called(names[1]) == 1 || find_name(names, Meaning::agent).value_or(0) != 0))
    throw InputError(header.place, "the header has no columns x and y", remedy);
  // No agent is called 0.5.
  const auto is_fraction = [](std::string_view cell) {
    return parse_number(cell) && cell.find('.') != std::string_view::npos;
  };
  const bool lacks_names =
      header.width == 2 ||
      (names.empty() && header.width == 3 &&
       std::ranges::all_of(cells_in(file.table().sample().subspan(header.first_row), 0), is_fraction));
  axes.resize(header.width == 4 || (lacks_names && header.width == 3) ? 3 : 2);
  std::iota(axes.begin(), axes.end(), lacks_names ? 0 : 1);
  if (header.width > 2)
    notes.push_back(fmt::format("{}: no columns are called x and y, so {} axes are read from {} on", header.place.file,
                                axes.size(), header.describe(axes[0])));
  return axes;
}

/// The one that names the most agents, and of equals the one that is called so. Nothing if the rows are in order.
std::optional<std::size_t> agent_column(const TableFile& file, const Columns& axes, const Network& network,
                                        std::vector<std::string>& notes) {
  const TableHeader& header = file.header();
  const auto body = file.table().sample().subspan(header.first_row);
  const std::optional<std::size_t> called_so = find_name(header.names, Meaning::agent);
  std::optional<std::size_t> best;
  std::size_t best_score = 0;
  for (std::size_t column = 0; column < header.width; ++column) {
    const std::set<std::string_view> cells = cells_in(body, column);
    const auto known = std::ranges::count_if(
        cells, [&](std::string_view cell) { return network.find(without_formula_guard(cell)).has_value(); });
    const bool may_name = called_so == column || column >= header.names.size() ||
                          (known > 0 && cells.size() == body.size()) ||
                          file.table().numbers_in_column(body, column) < body.size();
    const std::size_t score = 2 * static_cast<std::size_t>(known) + (called_so == column ? 2 : 1);
    if (std::ranges::count(axes, column) > 0 || !may_name || score <= best_score) continue;
    best = column;
    best_score = score;
  }
  if (!best || best == called_so || *best >= header.names.size() || names_row_numbers(header.names[*best])) return best;
  if (file.table().numbers_in_column(body, *best) < body.size())
    return best_score > 1 || best == 0 ? best : std::nullopt;
  if (best != 0 || has_word(header.names[0], "priority rank order level layer group team type slot")) {
    throw InputError(header.place, header.describe(*best) + " holds the agents' numbers, but is not called so",
                     "call it agent if it names them, or else remove it or add such a column");
  }
  notes.push_back(fmt::format("{}: {} is taken for the agents' names", header.place.file, header.describe(0)));
  return best;
}

}  // namespace

Eigen::MatrixXd read_places(const std::filesystem::path& path, const Network& network, PlacesFor use,
                            std::vector<std::string>& notes) {
  TableFile file(path);
  Columns axes = axes_of_places(file, use, notes);
  axes.resize(std::min<std::size_t>(axes.size(), use == PlacesFor::drawing ? 2 : max_position_axes));
  const std::optional<std::size_t> names = agent_column(file, axes, network, notes);
  std::vector<std::optional<std::size_t>> used(axes.begin(), axes.end());
  used.push_back(names);
  file.note_unused(used, notes);
  Eigen::MatrixXd places(axes.size(), network.names.size());
  std::vector<std::size_t> lines(network.names.size());
  AgentId next = 0;
  for (Row row; file.next(row);) {
    const std::optional<AgentId> agent = names ? network.find(without_formula_guard(row.at(*names))) : next++;
    if (!agent) continue;
    if (*agent == lines.size())
      throw InputError(file.table().place_of(row), "there are more rows than agents",
                       "remove some, or add a column of names");
    if (lines[*agent] != 0)
      throw InputError(
          file.table().place_of(row),
          fmt::format("agent {} has a position on line {} already", in_quotes(network.names[*agent]), lines[*agent]),
          "remove one of the two");
    lines[*agent] = row.line;
    for (Eigen::Index axis = 0; axis < places.rows(); ++axis)
      places(axis, *agent) = file.measure(row, axes[static_cast<std::size_t>(axis)]);
  }
  if (const auto missing = std::find(lines.begin(), lines.end(), 0); missing != lines.end())
    throw InputError({path.string()},
                     "agent " + in_quotes(network.names[static_cast<std::size_t>(missing - lines.begin())]) +
                         " has no position" +
                         (names ? ", where " + file.header().describe(*names) + " is taken for the names" : ""),
                     "give every agent a row, under the header agent,x,y");
  return places;
}

void read_positions(const std::filesystem::path& path, Network& network) {
  std::vector<std::string> notes;  // A drawing changes no result.
  const Eigen::MatrixXd places = read_places(path, network, PlacesFor::drawing, notes);
  network.positions.clear();
  for (const auto& place : places.colwise()) network.positions.push_back({place[0], place[1]});
}

}  // namespace lento
