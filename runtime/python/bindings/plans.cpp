#include "runtime/network/spectrum/lag.hpp"
#include "runtime/python/bindings/working.hpp"
#include "runtime/scenario/assemble.hpp"
#include "runtime/scenario/plan_duration.hpp"
#include <lento/runtime/log/output.hpp>
#include <lento/runtime/network/spectrum/fsn.hpp>
#include <lento/runtime/scenario/plan.hpp>

namespace lento::python {
namespace {

using Settings = std::vector<std::pair<std::string, nb::object>>;
using File = std::optional<std::filesystem::path>;

std::vector<Setting> settings_from(const Settings& settings) {
  std::vector<Setting> all;
  for (const auto& [path, value] : settings) all.push_back({path, yaml_from(value)});
  return all;
}

LoadedNetwork network_from(const File& file, const LoadedNetwork* network, const Settings& settings) {
  std::vector<Setting> all = settings_from(settings);
  const WithoutGil without_gil;
  Scenario scenario = assemble_scenario(file, std::move(all), network);
  return {.network = std::move(scenario.network), .notes = std::move(scenario.notes)};
}

Plan plan_from(const File& file, const LoadedNetwork* network, const Settings& settings, bool must_end) {
  std::vector<Setting> all = settings_from(settings);
  const WithoutGil without_gil;
  return make_plan(assemble_scenario(file, std::move(all), network),
                   must_end ? Ending::when_settled : Ending::when_told);
}

Plant plant_for_analysis(const Plan& plan) {
  if (plan.scenario.range) throw InputError({}, "this needs fixed links, which a range does not give", "leave it out");
  return plan.plant_of(plan.phases[0]);
}

SlowestMode mode_of(const Plan& plan) {
  std::optional<SlowestMode> mode = SlowestMode::find(plan.graph(), plant_for_analysis(plan));
  if (!mode) throw RunError("the eigenvector did not converge");
  return std::move(*mode);
}

LinkLists fsn_of(const Plan& plan) {
  const Mask kept = (plan.rules.tree ? fsn_tree : fsn_links)(plan.graph(), plant_for_analysis(plan), mode_of(plan));
  return LinkLists(plan.graph().with_links(kept).links());
}

std::vector<double> least_lags_of(const Plan& plan) {
  return least_lags(plan.graph(), Outgoing(plan.graph()), plant_for_analysis(plan));
}

LinkLists least_lag_links_of(const Plan& plan) {
  const Mask kept = least_lag_links(plan.graph(), plant_for_analysis(plan), least_lags_of(plan));
  return LinkLists(plan.graph().with_links(kept).links());
}

}  // namespace

void bind_plans(nb::module_& module) {
  const nb::call_guard<WithoutGil> without_gil;
  nb::class_<Plan>(module, "Plan")
      .def_prop_ro("names", [](const Plan& plan) { return plan.network().names; })
      .def_prop_ro("notes", [](const Plan& plan) { return plan.scenario.notes; })
      .def_prop_ro("duration", [](const Plan& plan) { return plan.scenario.duration; })
      .def_prop_ro("until_settled", [](const Plan& plan) { return plan.scenario.until_settled; })
      .def_prop_ro("usual_duration",
                   [](const Plan& plan) { return plan.scenario.leaders.back().at + usual_phase_length(plan.scenario); })
      .def_prop_ro("step_length", &Plan::step_length)
      .def_prop_ro("seed", [](const Plan& plan) { return plan.scenario.seed; })
      .def(
          "eigenvector", [](const Plan& plan) { return mode_of(plan).eigenvector(); }, without_gil)
      .def("fsn_links", fsn_of, without_gil)
      .def("least_lags", least_lags_of, without_gil)
      .def("least_lag_links", least_lag_links_of, without_gil);
  module.def("read_network", network_from, "file"_a.none(), "network"_a.none(), "settings"_a);
  module.def("make_plan", plan_from, "file"_a.none(), "network"_a.none(), "settings"_a, "must_end"_a);
}

}  // namespace lento::python
