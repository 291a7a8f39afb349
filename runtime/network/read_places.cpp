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

constexpr const char* places_remedy = "give every agent a row, under the header agent,x,y or agent,x,y,z";

struct PlaceColumns {
  std::optional<std::size_t> agent{};  ///< Without one, the rows are in the order of the agents.
  std::vector<std::size_t> axes{};
};

/// Whether the column could name the agents. Numbers might do so by chance, so all of them have to.
bool holds_agents(const TableFile& file, std::size_t column, const Network& network) {
  const std::set<std::string_view> cells = cells_in(file.sample(), column);
  const auto agents = static_cast<std::size_t>(std::ranges::count_if(
      cells, [&](std::string_view cell) { return network.find(without_formula_guard(cell)).has_value(); }));
  const bool is_numeric = file.table().numbers_in_column(file.sample(), column) == file.sample().size();
  return agents > 0 && (!is_numeric || agents == file.sample().size());
}

std::vector<std::size_t> named_axes(const TableHeader& header, PlacesFor use) {
  const auto named = [&](std::string_view words) {
    const auto has_name = [&](std::string_view name) { return is_one_of(plain_name(name), words); };
    return static_cast<std::size_t>(std::ranges::find_if(header.names, has_name) - header.names.begin());
  };
  const std::size_t absent = header.names.size();
  std::vector<std::size_t> axes{named("lon lng long longitude"), named("lat latitude")};
  if (use == PlacesFor::drawing && std::max(axes[0], axes[1]) < absent && named("x") == absent) return axes;
  axes = header.axes(places_remedy);
  if (axes.size() < 2) throw InputError(header.place, "the header has no columns x and y", places_remedy);
  return axes;
}

PlaceColumns named_columns(const TableFile& file, const Network& network, PlacesFor use) {
  const TableHeader& header = file.header();
  PlaceColumns columns{find_name(header.names, Meaning::agent), named_axes(header, use)};
  // pandas and R write the rows' labels first, under no name. Those are the agents, unless they only count the rows.
  const bool has_row_labels = plain_name(header.names[0]).empty() || plain_name(header.names[0]) == "unnamed0";
  const bool only_count = counts_rows(file.sample(), 0, 0) || counts_rows(file.sample(), 0, 1);
  if (!columns.agent && has_row_labels && (!only_count || holds_agents(file, 0, network))) columns.agent = 0;
  for (std::size_t column = 0; !columns.agent && column < header.names.size(); ++column) {
    if (std::ranges::count(columns.axes, column) == 0 && holds_agents(file, column, network))
      throw InputError(header.place, header.describe(column) + " holds the agents' names, but is not called so",
                       "call it agent if it names them, or else remove it or add such a column");
  }
  return columns;
}

/// As many columns as the input has axes, or x and y if it does not tell, and perhaps the names before them.
PlaceColumns bare_columns(const TableFile& file, const Network& network, std::size_t input_axes) {
  const TableHeader& header = file.header();
  const bool has_words = file.table().numbers_in_column(file.sample(), 0) < file.sample().size();
  const std::size_t axes = std::max<std::size_t>(input_axes, 2);
  const bool has_names = header.width == axes + 1;
  // Beside a plane's x and y, one number could not be a place.
  const bool could_have_names = has_words || (input_axes != 2 && holds_agents(file, 0, network));
  if (!has_names && (header.width != axes || could_have_names))
    throw InputError(header.place,
                     fmt::format("without a header, it is not known what the {} columns are", header.width),
                     places_remedy);
  PlaceColumns columns{has_names ? std::optional<std::size_t>(0) : std::nullopt, std::vector<std::size_t>(axes)};
  std::iota(columns.axes.begin(), columns.axes.end(), has_names ? 1 : 0);
  return columns;
}

}  // namespace

Eigen::MatrixXd read_places(const std::filesystem::path& path, const Network& network, PlacesFor use,
                            std::vector<std::string>& notes, std::size_t input_axes) {
  TableFile file(path);
  auto [names, axes] =
      file.header().names.empty() ? bare_columns(file, network, input_axes) : named_columns(file, network, use);
  axes.resize(std::min<std::size_t>(axes.size(), use == PlacesFor::drawing ? 2 : max_position_axes));
  std::vector<double> factors;
  factors.reserve(axes.size());
  for (const std::size_t column : axes) {
    const bool is_geographic = column < file.header().names.size() && !axis_called(file.header().names[column]);
    factors.push_back(use == PlacesFor::drawing && is_geographic ? 1 : file.factor(column, Quantity::length));
  }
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
    for (std::size_t axis = 0; axis < axes.size(); ++axis)
      places(static_cast<Eigen::Index>(axis), *agent) = file.table().number(row, axes[axis]) * factors[axis];
  }
  if (const auto missing = std::find(lines.begin(), lines.end(), 0); missing != lines.end())
    throw InputError({path.string()},
                     "agent " + in_quotes(network.names[static_cast<std::size_t>(missing - lines.begin())]) +
                         " has no position" +
                         (names ? ", where " + file.header().describe(*names) + " is taken for the names" : ""),
                     places_remedy);
  return places;
}

void read_positions(const std::filesystem::path& path, Network& network) {
  std::vector<std::string> notes;  // A drawing changes no result.
  const Eigen::MatrixXd places = read_places(path, network, PlacesFor::drawing, notes, 2);
  network.positions.clear();
  for (const auto& place : places.colwise()) network.positions.push_back({place[0], place[1]});
}

}  // namespace lento
