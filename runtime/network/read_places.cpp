#include <algorithm>

#include <fmt/format.h>

#include "runtime/network/formats/column_names.hpp"
#include "runtime/network/formats/table_file.hpp"
#include "runtime/network/read_places.hpp"
#include <lento/runtime/network/read_network.hpp>

namespace lento {
namespace {

using Columns = std::vector<std::size_t>;

Columns axes_of_places(const TableFile& file) {
  constexpr const char* remedy = "call those that hold the positions x, y and z";
  const std::span<const std::string_view> names = file.header().names;
  const auto named = [&](std::string_view words) {
    return static_cast<std::size_t>(
        std::find_if(names.begin(), names.end(), [&](auto name) { return is_one_of(plain_name(name), words); }) -
        names.begin());
  };
  Columns axes = file.header().axes(remedy);
  if (axes.size() < 2) axes = {named("lon lng long longitude"), named("lat latitude")};
  if (axes.size() == 2 && named("height alt altitude") < names.size()) axes.push_back(named("height alt altitude"));
  if (std::max(axes[0], axes[1]) < names.size()) return axes;
  if (!names.empty() && (names.size() != 3 || axis_called(names[0]) || axis_called(names[2]) == 0 ||
                         axis_called(names[1]) == 1 || find_name(names, Meaning::agent).value_or(0) != 0))
    throw InputError(file.header().place, "the header has no columns x and y", remedy);
  return file.header().width == 2 ? Columns{0, 1} : file.header().width == 4 ? Columns{1, 2, 3} : Columns{1, 2};
}

/// The one that names the most agents, and of equals the one that is called so.
std::optional<std::size_t> agent_column(const TableFile& file, const Columns& axes, const Network& network) {
  const TableHeader& header = file.header();
  std::optional<std::size_t> best;
  std::size_t best_score = 0;
  for (std::size_t column = 0; column < header.width; ++column) {
    const std::set<std::string_view> cells = cells_in(file.table().sample().subspan(header.first_row), column);
    const auto known = std::count_if(cells.begin(), cells.end(),
                                     [&](std::string_view cell) { return network.find(without_formula_guard(cell)); });
    const std::size_t score =
        2 * static_cast<std::size_t>(known) + (find_name(header.names, Meaning::agent) == column ? 2 : 1);
    if (std::count(axes.begin(), axes.end(), column) > 0 || score <= best_score) continue;
    best = column;
    best_score = score;
  }
  return best;
}

}  // namespace

Eigen::MatrixXd read_places(const std::filesystem::path& path, const Network& network, int most_axes) {
  TableFile file(path);
  const Columns axes = axes_of_places(file);
  const std::optional<std::size_t> names = agent_column(file, axes, network);
  Eigen::MatrixXd places(std::min<Eigen::Index>(std::ssize(axes), most_axes), network.names.size());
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
    throw InputError(
        {path.string()},
        "agent " + in_quotes(network.names[static_cast<std::size_t>(missing - lines.begin())]) + " has no position",
        "give every agent a row, under the header agent,x,y");
  return places;
}

void read_positions(const std::filesystem::path& path, Network& network) {
  const Eigen::MatrixXd places = read_places(path, network, 2);
  network.positions.clear();
  for (const auto& place : places.colwise()) network.positions.push_back({place[0], place[1]});
}

}  // namespace lento
