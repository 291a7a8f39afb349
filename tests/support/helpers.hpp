#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>

#include <doctest/doctest.h>

#include "random_networks.hpp"
#include "runtime/base/text_file.hpp"
#include "scenarios/paper/published.hpp"
#include <lento/runtime/actors/run.hpp>
#include <lento/runtime/scenario/plan.hpp>
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento::test {

/// A folder that is removed with all that is in it.
class Scratch {
 public:
  Scratch() {
    std::string pattern = (std::filesystem::temp_directory_path() / "lento-test-XXXXXX").string();
    REQUIRE(mkdtemp(pattern.data()) != nullptr);
    path_ = pattern;
  }
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

inline std::filesystem::path written(std::filesystem::path path, std::string_view content) {
  std::ofstream(path, std::ios::binary) << content;
  return path;
}

inline std::string content_of(const std::filesystem::path& path) { return read_bytes(path, SIZE_MAX); }

inline std::filesystem::path in_source(const std::string& relative) {
  return std::filesystem::path(LENTO_SOURCE_DIR) / relative;
}

inline void check_contains(const std::string& text, std::initializer_list<std::string_view> parts) {
  for (const std::string_view part : parts) {
    INFO("looking for ", std::string(part), " in: ", text.substr(0, 600));
    CHECK(text.find(part) != std::string::npos);
  }
}

/// The message of the InputError that `action` throws.
inline std::string refusal_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(it was accepted)";
}

inline ScenarioOptions options_with(const std::vector<std::string>& settings) {
  ScenarioOptions options;
  for (const std::string& setting : settings) options.assignments.push_back({setting});
  return options;
}

/// A file of scenarios/examples, with `KEY=VALUE` changes.
inline Scenario example_with(const std::string& name, const std::vector<std::string>& settings) {
  return read_scenario(in_source("scenarios/examples/" + name), options_with(settings));
}

/// G7 led by agent 1 for 100 rounds, with `KEY=VALUE` changes.
inline Scenario g7_with(const std::vector<std::string>& settings = {}) {
  return parse_scenario(in_source("scenarios/examples/s.yaml"),
                        "network: g7.csv\nduration: 100\nleaders: [{agents: [1], input: 0.1}]\n",
                        options_with(settings));
}

/// A run with all that its subscriptions saw.
struct Watched {
  struct Change {
    double time;
    LinkId link;
    bool active;
  };

  explicit Watched(const Scenario& scenario, RunOptions options = {}) : plan(make_plan(scenario)) {
    options.observer.on_states = [&](double, std::span<const double> now) {
      states.emplace_back(Eigen::Map<const Eigen::MatrixXd>(now.data(), plan.dimension, plan.graph().agents()));
    };
    options.observer.on_link = [&](double time, const Link& link, bool active) {
      changes.push_back({time, plan.graph().id_of(*plan.graph().find(link.source, link.target)), active});
    };
    options.observer.on_event = [&](const Event& event) { events.push_back(event); };
    summary = run(scenario, options);
  }

  /// The links that govern the step from `step` on.
  [[nodiscard]] Mask kept_at(Step step) const {
    Mask kept(plan.graph().links().size(), true);
    for (const Change& change : changes) {
      if (plan.step_of(change.time) <= step) kept[change.link] = change.active;
    }
    return kept;
  }

  [[nodiscard]] std::vector<Event> events_of(EventKind kind) const {
    std::vector<Event> found;
    std::copy_if(events.begin(), events.end(), std::back_inserter(found),
                 [&](const Event& event) { return event.kind == kind; });
    return found;
  }

  Plan plan;
  std::vector<Eigen::MatrixXd> states;
  std::vector<Change> changes;
  std::vector<Event> events;
  Summary summary;
};

/// L_B, dense and signed.
inline Eigen::MatrixXd dense_laplacian(const Graph& graph, const std::vector<double>& gains) {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(graph.agents(), graph.agents());
  for (AgentId agent = 0; agent < graph.agents(); ++agent) matrix(agent, agent) = gains[agent];
  for (const Link& link : graph.links()) {
    matrix(link.target, link.source) -= link.weight;
    matrix(link.target, link.target) += std::abs(link.weight);
  }
  return matrix;
}

}  // namespace lento::test
