#include "runtime/analysis/errors.hpp"
#include "runtime/analysis/export/export.hpp"
#include "runtime/analysis/report/history.hpp"
#include "runtime/analysis/report/layout.hpp"
#include "runtime/python/bindings/recording.hpp"
#include "runtime/python/bindings/working.hpp"
#include <lento/runtime/analysis/report/report.hpp>
#include <lento/runtime/analysis/wording.hpp>

namespace lento::python {
namespace {

Recording recording_in(const RunFolder& run, const char* file) {
  Recording recording{run.plan.graph().agents(), static_cast<std::size_t>(run.plan.dimension)};
  StatesReader reader(run.path, run.plan.network(), run.plan.dimension, file);
  for (Frame frame; reader.next(frame);) recording.add(frame.time, frame.states);
  return recording;
}

Recording errors_in(const RunFolder& run) {
  Recording recording{run.plan.graph().agents(), static_cast<std::size_t>(run.plan.dimension)};
  visit_errors(run, [&](double time, const Eigen::MatrixXd& errors) {
    recording.add(time, {errors.data(), static_cast<std::size_t>(errors.size())});
  });
  return recording;
}

/// Those of the first few leaders, in place of agents. NaN where there are fewer.
Recording inputs_in(const RunFolder& run, const std::vector<double>& times) {
  constexpr std::size_t most_leaders = 8;
  Recording recording{most_leaders, static_cast<std::size_t>(run.plan.dimension)};
  for (const double time : times) {
    Value inputs;
    for (const PlannedLeader& leader : run.held_at(run.plan.phases[run.phase_at(time)], time).leaders)
      inputs.insert(inputs.end(), leader.input.begin(), leader.input.end());
    inputs.resize(most_leaders * recording.axes, std::nan(""));
    recording.add(time, inputs);
  }
  return recording;
}

struct Drawing {
  std::vector<AgentId> agents;
  std::vector<std::pair<double, double>> positions{};
};

/// The agents that the report draws.
Drawing drawing_of(const RunFolder& run) {
  const Excerpt excerpt(run.plan);
  const std::vector<Position>& given = run.plan.network().positions;
  const std::vector<Position> laid_out = given.empty() ? lay_out(excerpt.graph) : std::vector<Position>();
  Drawing drawing{excerpt.agents};
  for (std::size_t index = 0; index < excerpt.agents.size(); ++index) {
    const Position& position = given.empty() ? laid_out[index] : given[excerpt.agents[index]];
    drawing.positions.emplace_back(position.x, position.y);
  }
  return drawing;
}

}  // namespace

void bind_folders(nb::module_& module) {
  const nb::call_guard<WithoutGil> without_gil;
  nb::class_<Drawing>(module, "Drawing").def_ro("agents", &Drawing::agents).def_ro("positions", &Drawing::positions);
  nb::class_<RunFolder>(module, "Folder")
      .def(nb::init<std::filesystem::path>(), "path"_a, without_gil)
      .def_prop_ro("names", [](const RunFolder& run) { return run.plan.network().names; })
      .def_prop_ro("has_positions", [](const RunFolder& run) { return run.plan.has_positions(); })
      .def_prop_ro("has_estimates", [](const RunFolder& run) { return run.plan.scenario.body.has_value(); })
      .def_prop_ro("counts_seconds", [](const RunFolder& run) { return run.plan.counts_seconds(); })
      .def("text",
           [](const RunFolder& run) {
             return setup_text(run.plan) + "\n\n" + summary_text(run.summary, run.plan.unit_of_time());
           })
      .def(
          "states", [](const RunFolder& run) { return recording_in(run, files::states); }, without_gil)
      .def(
          "estimates", [](const RunFolder& run) { return recording_in(run, files::estimates); }, without_gil)
      .def("errors", errors_in, without_gil)
      .def("inputs", inputs_in, "times"_a, without_gil)
      .def("links", [](const RunFolder& run) { return LinkLists(run.plan.graph().links()); })
      .def_prop_ro("has_range", [](const RunFolder& run) { return run.plan.scenario.range.has_value(); })
      .def("drawing", drawing_of, without_gil)
      .def(
          "kept_links",
          [](const RunFolder& run, std::optional<double> at) { return LinkLists(selected_at(run, at).graph.links()); },
          "at"_a.none(), without_gil);
  module.def("write_report", write_report, "folder"_a, "page"_a, without_gil);
}

}  // namespace lento::python
