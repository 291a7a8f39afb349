#include "runtime/network/formats/edge_layout.hpp"
#include "runtime/network/formats/matrix.hpp"
#include "runtime/network/spectrum/leader_search.hpp"
#include "runtime/python/bindings/working.hpp"
#include "runtime/scenario/assemble.hpp"
#include "runtime/scenario/path_file.hpp"
#include "runtime/table/column_names.hpp"
#include "runtime/table/time_column.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento::python {
namespace {

template <class Number>
using Column = nb::ndarray<const Number, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/// Calls `visit(from, to, weight)` for each row of three columns.
void visit_entries(std::size_t agents, const Column<std::int64_t>& from, const Column<std::int64_t>& to,
                   const Column<double>& weights, const auto& visit) {
  if (from.size() != weights.size() || to.size() != weights.size())
    throw std::invalid_argument("the columns differ in length");
  for (std::size_t row = 0; row < weights.size(); ++row) {
    if (static_cast<std::size_t>(from(row)) >= agents || static_cast<std::size_t>(to(row)) >= agents)
      throw std::invalid_argument("an index is beyond the agents");
    visit(static_cast<AgentId>(from(row)), static_cast<AgentId>(to(row)), weights(row));
  }
}

LoadedNetwork from_links(const std::vector<std::string>& names, const Column<std::int64_t>& sources,
                         const Column<std::int64_t>& targets, const Column<double>& weights, bool two_way,
                         const std::vector<std::pair<double, double>>& positions) {
  NetworkBuilder builder("");
  for (const std::string& name : names) builder.agent(name);
  if (builder.agents() != names.size()) throw std::invalid_argument("two agents have one name");
  for (AgentId agent = 0; agent < std::min(positions.size(), names.size()); ++agent)
    builder.set_position(agent, {positions[agent].first, positions[agent].second});
  visit_entries(names.size(), sources, targets, weights, [&](AgentId source, AgentId target, double weight) {
    builder.add_link(source, target, weight, two_way);
  });
  return std::move(builder).build();
}

LoadedNetwork from_matrix(const std::vector<std::string>& names, const Column<std::int64_t>& rows,
                          const Column<std::int64_t>& columns, const Column<double>& values,
                          const std::optional<std::string>& meaning) {
  ReadOptions options;
  if (meaning) options.rows = parse_choice<Rows>(*meaning, "rows", {});
  MatrixEntries entries({}, names.size(), names.size());
  visit_entries(names.size(), rows, columns, values,
                [&](AgentId row, AgentId column, double value) { entries.add(row, column, value, 0); });
  return std::move(entries).to_network("matrix", options, names);
}

/// What the readers of files make of a header.
struct KnownColumns {
  std::optional<std::size_t> source;
  std::optional<std::size_t> target;
  std::optional<std::size_t> weight;
  std::optional<std::size_t> agent;
  std::optional<std::size_t> time;
  std::optional<std::size_t> turn;
};

KnownColumns known_columns(const std::vector<std::string_view>& names) {
  KnownColumns columns{find_name(names, Meaning::source), find_name(names, Meaning::target),
                       find_name(names, Meaning::weight), find_name(names, Meaning::agent),
                       find_name(names, Meaning::time),   find_name(names, Meaning::turn)};
  if (const std::optional<EndColumns> ends = find_ends(names)) {
    columns.source = ends->source;
    columns.target = ends->target;
  }
  return columns;
}

/// What takes a column's `values` to seconds, meters or degrees, by the unit in its name.
double factor_of_column(std::string_view name, const Column<double>& values) {
  const std::string_view unit = split_unit(name).unit;
  if (find_name({&name, 1}, Meaning::turn)) return unit_factor(unit, Quantity::angle, name, {});
  if (!find_name({&name, 1}, Meaning::time)) return unit_factor(unit, Quantity::length, name, {});
  if (unit.empty()) require_stamps_in_seconds(name, {values.data(), values.size()}, {});
  return unit_factor(unit, Quantity::time, name, {});
}

/// Which of a column's `values` say that their link goes both ways. Nothing if a column of that name never does.
std::optional<std::vector<bool>> two_way_flags(std::string_view name, const std::vector<std::string>& values) {
  const std::optional<DirectionField> field = DirectionField::called(name);
  if (!field) return std::nullopt;
  std::vector<bool> flags;
  flags.reserve(values.size());
  for (const std::string& value : values) flags.push_back(field->is_two_way(value, {}).value_or(false));
  return flags;
}

std::vector<double> unwrapped_turns(std::vector<double> turns) {
  std::vector<Waypoint> points(turns.size());
  for (std::size_t index = 0; index < turns.size(); ++index) points[index].turn = turns[index];
  unwrap_turns(points);
  std::ranges::transform(points, turns.begin(), [](const Waypoint& point) { return point.turn.value_or(0); });
  return turns;
}

std::vector<std::size_t> axis_columns(const std::vector<std::string_view>& names) {
  return TableHeader{names}.axes("keep the columns x, y and perhaps z");
}

bool is_name(const std::string& text) {
  try {
    NetworkBuilder builder("");
    builder.agent(text);
    return trim(text) == text;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

void bind_networks(nb::module_& module) {
  nb::class_<LinkLists>(module, "Links")
      .def_ro("sources", &LinkLists::sources)
      .def_ro("targets", &LinkLists::targets)
      .def_ro("weights", &LinkLists::weights);
  nb::class_<KnownColumns>(module, "KnownColumns")
      .def_ro("source", &KnownColumns::source)
      .def_ro("target", &KnownColumns::target)
      .def_ro("weight", &KnownColumns::weight)
      .def_ro("agent", &KnownColumns::agent)
      .def_ro("time", &KnownColumns::time)
      .def_ro("turn", &KnownColumns::turn);
  nb::class_<LoadedNetwork>(module, "Network")
      .def_ro("notes", &LoadedNetwork::notes)
      .def_prop_ro("names", [](const LoadedNetwork& loaded) { return loaded.network.names; })
      .def_prop_ro("links", [](const LoadedNetwork& loaded) { return LinkLists(loaded.network.graph.links()); })
      .def_prop_ro("positions",
                   [](const LoadedNetwork& loaded) {
                     std::vector<std::pair<double, double>> all;
                     for (const Position& position : loaded.network.positions) all.emplace_back(position.x, position.y);
                     return all;
                   })
      .def(
          "suggest_leaders",
          [](const LoadedNetwork& loaded, std::int64_t count) {
            return suggest_leaders(loaded.network, count, {"count"}).leaders;
          },
          "count"_a, nb::call_guard<WithoutGil>());
  module.def("from_links", from_links, "names"_a, "sources"_a, "targets"_a, "weights"_a, "two_way"_a, "positions"_a);
  module.def("from_matrix", from_matrix, "names"_a, "rows"_a, "columns"_a, "values"_a, "meaning"_a.none());
  module.def("known_columns", known_columns, "names"_a);
  module.def("could_be_weights", could_be_weights, "name"_a);
  module.def("factor_of_column", factor_of_column, "name"_a, "values"_a);
  module.def("two_way_flags", two_way_flags, "name"_a, "values"_a);
  module.def("unwrapped_turns", unwrapped_turns, "turns"_a);
  module.def("axis_columns", axis_columns, "names"_a);
  module.def("is_name", is_name, "text"_a);
  module.def("is_scenario_file", is_scenario_file, "file"_a);
}

}  // namespace lento::python
