#include "runtime/network/formats/column_names.hpp"
#include "runtime/network/formats/matrix.hpp"
#include "runtime/network/spectrum/leader_search.hpp"
#include "runtime/python/bindings/bindings.hpp"
#include "runtime/scenario/assemble.hpp"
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

struct LinkColumns {
  std::optional<std::size_t> source;
  std::optional<std::size_t> target;
  std::optional<std::size_t> weight;
};

LinkColumns link_columns(const std::vector<std::string_view>& header) {
  LinkColumns columns{find_name(header, Meaning::source), find_name(header, Meaning::target),
                      find_name(header, Meaning::weight)};
  if (const std::optional<EndColumns> ends = find_paired_ends(header); ends && !(columns.source && columns.target))
    return {ends->source, ends->target, columns.weight};
  return columns;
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
  nb::class_<LinkColumns>(module, "LinkColumns")
      .def_ro("source", &LinkColumns::source)
      .def_ro("target", &LinkColumns::target)
      .def_ro("weight", &LinkColumns::weight);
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
          "count"_a, nb::call_guard<nb::gil_scoped_release>());
  module.def("from_links", from_links, "names"_a, "sources"_a, "targets"_a, "weights"_a, "two_way"_a, "positions"_a);
  module.def("from_matrix", from_matrix, "names"_a, "rows"_a, "columns"_a, "values"_a, "meaning"_a.none());
  module.def("link_columns", link_columns, "header"_a);
  module.def("is_name", is_name, "text"_a);
  module.def("is_scenario_file", is_scenario_file, "file"_a);
}

}  // namespace lento::python
