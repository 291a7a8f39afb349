#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "runtime/base/limits.hpp"
#include "runtime/network/formats/matrix.hpp"

namespace lento {
namespace {

constexpr double printed_precision = 1e-3;

/// A positive diagonal and negative entries elsewhere. That of a signed network has some positive ones too, and a
/// diagonal that makes up for all of them.
bool is_laplacian_matrix(std::span<const Link> entries, std::size_t size) {
  std::vector<double> row_excess(size);
  std::vector<double> column_excess(size);
  bool has_diagonal = false;
  bool has_negative = false;
  bool has_positive = false;
  for (const Link& entry : entries) {
    const bool on_diagonal = entry.source == entry.target;
    if (on_diagonal && entry.weight < 0) return false;
    has_diagonal = has_diagonal || on_diagonal;
    has_negative = has_negative || entry.weight < 0;
    has_positive = has_positive || (!on_diagonal && entry.weight > 0);
    const double share = on_diagonal ? entry.weight * (1 + printed_precision) : -std::abs(entry.weight);
    row_excess[entry.source] += share;
    column_excess[entry.target] += share;
  }
  const auto is_dominant = [](const std::vector<double>& excess) {
    return *std::min_element(excess.begin(), excess.end()) >= 0;
  };
  return has_diagonal && (!has_positive || (has_negative && (is_dominant(row_excess) || is_dominant(column_excess))));
}

/// A computed Laplacian has entries such as 1e-17 where it means 0, which would be links of either sign.
void drop_rounding_noise(std::vector<Link>& entries, std::size_t size) {
  std::vector<double> diagonal(size);
  for (const Link& entry : entries) diagonal[entry.source] += entry.source == entry.target ? entry.weight : 0;
  std::erase_if(entries, [&](const Link& entry) {
    return std::abs(entry.weight) < 1e-14 * std::min(diagonal[entry.source], diagonal[entry.target]);
  });
}

void require_symmetric(const Network& network, const Place& place) {
  const Graph& graph = network.graph;
  for (const Link& link : graph.links()) {
    const Link* mirror = graph.find(link.target, link.source);
    if (mirror != nullptr && mirror->weight == link.weight) continue;
    const std::string row = in_quotes(network.names[link.source]);
    const std::string column = in_quotes(network.names[link.target]);
    throw InputError(
        place,
        fmt::format("the matrix is not symmetric, so its entry in row {}, column {} can be read in two ways", row,
                    column),
        fmt::format("say which (in a scenario, with network.rows):\n"
                    "  --rows sources    agent {1} listens to agent {0}, as in NetworkX and MATLAB's digraph\n"
                    "  --rows listeners  agent {0} listens to agent {1}, as in control papers\n"
                    "If the file is a list of links and no matrix, use --format edges",
                    row, column));
  }
}

/// L_B = L + diag(δ): what the diagonal has beyond an agent's degree is its gain.
void find_leaders(LoadedNetwork& loaded, std::span<const Link> entries, std::span<const std::string> names) {
  std::vector<double> diagonal(names.size());
  std::vector<double> excess(names.size());
  for (const Link& entry : entries) {
    excess[entry.target] += entry.source == entry.target ? entry.weight : -std::abs(entry.weight);
    if (entry.source == entry.target) diagonal[entry.target] += entry.weight;
  }
  for (std::size_t agent = 0; agent < names.size(); ++agent) {
    if (excess[agent] > printed_precision * diagonal[agent]) loaded.leaders.push_back({names[agent], excess[agent]});
    if (excess[agent] < -printed_precision * diagonal[agent]) {
      loaded.leaders.clear();
      loaded.notes.push_back(
          fmt::format("the diagonal entry of agent {} is less than the weights that it listens with; check --rows",
                      in_quotes(names[agent])));
      return;
    }
  }
}

}  // namespace

MatrixEntries::MatrixEntries(Place place, std::uint64_t rows, std::uint64_t columns)
    : place_(std::move(place)), size_(rows) {
  if (rows != columns) {
    throw InputError(
        place_, fmt::format("the matrix is {} by {}, not square", rows, columns),
        "give it a row and a column for each agent, or list one link a line under the header source,target,weight");
  }
  if (rows > limits::agents) {
    throw InputError(place_, fmt::format("{} agents are more than the limit of {}", rows, limits::agents),
                     "use a smaller network");
  }
}

void MatrixEntries::add(std::size_t row, std::size_t column, double value, std::size_t line) {
  if (!(std::abs(value) <= limits::magnitude)) {
    throw InputError({place_.file, line},
                     fmt::format("{} in row {}, column {} is not a finite number within ±{}", value, row + 1,
                                 column + 1, limits::magnitude),
                     "write 0 where there is no link");
  }
  if (value != 0) entries_.push_back({static_cast<AgentId>(row), static_cast<AgentId>(column), value});
  if (entries_.size() > limits::links)
    throw InputError({place_.file, line}, fmt::format("there are more than {} links", limits::links),
                     "use a smaller network");
}

LoadedNetwork MatrixEntries::to_network(std::string format, const ReadOptions& options,
                                        std::span<const std::string> labels) && {
  std::vector<std::string> names(labels.begin(), labels.end());
  while (names.size() < size_) names.push_back(std::to_string(names.size() + 1));
  NetworkBuilder builder(place_.file);
  builder.at_line(place_.line);
  for (std::size_t index = 0; index < size_; ++index) {
    if (builder.agent(names[index]) != index)
      throw InputError(place_, "the label " + in_quotes(names[index]) + " is used twice", "give each agent its own");
  }
  const bool is_laplacian = is_laplacian_matrix(entries_, size_);
  if (is_laplacian) drop_rounding_noise(entries_, size_);
  for (Link& entry : entries_) {
    if (options.rows == Rows::listeners) std::swap(entry.source, entry.target);
    if (!is_laplacian || entry.source != entry.target)
      builder.add_link(entry.source, entry.target, is_laplacian ? -entry.weight : entry.weight);
  }
  LoadedNetwork loaded = std::move(builder).build();
  if (!options.rows) require_symmetric(loaded.network, place_);
  if (is_laplacian) find_leaders(loaded, entries_, names);
  loaded.format = fmt::format("{}, {}, {}", format, is_laplacian ? "Laplacian" : "adjacency",
                              options.rows ? fmt::format("{} in rows", name_of(*options.rows)) : "symmetric");
  return loaded;
}

}  // namespace lento
