#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <lento/agents/choices.hpp>
#include <lento/runtime/network/choice.hpp>
#include <lento/runtime/network/graph.hpp>

namespace lento {

/// A folder that still says `running` belongs to a run that goes on, or that was killed.
enum class Status : std::uint8_t { running, done, interrupted, failed };

template <>
struct Choices<Status> {
  static constexpr std::array names{"running", "done", "interrupted", "failed"};
};

/// How one phase ended. A figure that could not be told is absent, and `notes` says why.
struct PhaseSummary {
  double at = 0;
  double until = 0;
  std::vector<std::string> leaders;
  std::uint64_t links_kept = 0;               ///< Of those that still work.
  std::optional<double> eigenvalue_full;      ///< λ_1(L_B) or λ_n(P) over all links.
  std::optional<double> eigenvalue_selected;  ///< Over the kept ones.
  std::optional<double> settling_time;        ///< From `at` until every running agent stays within the tolerance.
  /// The same over all links, estimated from `eigenvalue_full` and the error at the phase's start.
  std::optional<double> settling_estimate_full;
  std::optional<double> final_error;   ///< The greatest distance of a running agent from its resting point.
  std::uint64_t held_back = 0;         ///< By the guard, under `tempo` or a rule of one's own.
  std::uint64_t without_evidence = 0;  ///< Under `tempo`.
  std::uint64_t crashed = 0;
  std::uint64_t cut_off = 0;  ///< Running agents that no leader reaches over the links that still work.
  std::vector<std::string> notes;
  Mask kept;                             ///< By link id. Not in summary.json, since links.csv has it.
  std::optional<double> lag_full{};      ///< The greatest lag over all links.
  std::optional<double> lag_selected{};  ///< Over the kept ones.
  /// The settling time that no selection can beat, if every agent starts with the greatest error.
  std::optional<double> settling_limit{};
  std::uint64_t link_changes_after_settling = 0;
  std::vector<std::string> jammed{};          ///< At its end.
  std::vector<std::string> blocked{};         ///< Bodies that obstacles or the arena keep from their places then.
  std::vector<std::string> crashed_agents{};  ///< Those that `crashed` counts. Empty in folders from before 1.2.
  std::vector<std::string> cut_off_agents{};  ///< The same for `cut_off`.
  double waited = 0;                          ///< The time that its path has lost under `wait`.
  /// The greatest distance of a running agent, at any step, from where the input of that moment would take it.
  std::optional<double> peak_error{};
  std::optional<double> steady_deviation{};  ///< With noise: the error's standard deviation, late in the phase.
  /// False if no run, however quick, has a settling time: the input never stops, or errors cannot be measured.
  bool can_settle = true;
};

/// How well a live run kept time.
struct Punctuality {
  std::uint64_t steps = 0;     ///< Of all agents together.
  std::uint64_t overruns = 0;  ///< Steps that were left out because they came a whole period late.
  double lateness_median_seconds = 0;
  double lateness_p99_seconds = 0;
  double lateness_max_seconds = 0;
};

/// A robot whose position became known only after the run had begun.
struct LateAgent {
  std::string agent;
  double at = 0;
};

/// What the agents have said to one another.
struct Traffic {
  std::uint64_t messages_sent = 0;   ///< One for each time that an agent spoke, however many listened.
  std::uint64_t messages_heard = 0;  ///< One for each listener that a message reached.
  std::uint64_t bytes_sent = 0;      ///< Of the messages sent, as packets.

  void operator+=(const Traffic& more) {
    messages_sent += more.messages_sent;
    messages_heard += more.messages_heard;
    bytes_sent += more.bytes_sent;
  }
};

struct Summary {
  Status status = Status::running;
  std::string failure{};
  std::uint64_t processes = 1;  ///< That hosted agents.
  std::uint64_t agents = 0;
  std::uint64_t links = 0;
  double end_time = 0;
  std::vector<PhaseSummary> phases{};
  std::optional<Punctuality> live{};
  /// Between any two agents at any step. With a range or a spacing, and on robots.
  std::optional<double> closest_distance{};
  bool has_range = false;  ///< `links` is then the most that there were at one time, and no phase has `kept`.
  /// What nobody should miss, though the run went on: a spacing that was broken.
  std::vector<std::string> warnings{};
  std::vector<std::string> unlocated{};   ///< Robots that `closest_distance` leaves out, as they were never located.
  std::vector<LateAgent> located_late{};  ///< Those that it leaves out until they were.
  bool has_rounds_in_seconds = false;     ///< Bodies under the discrete model. Not in summary.json.
  std::vector<std::string> closest_agents{};  ///< The two that came within `closest_distance`,
  std::optional<double> closest_at{};         ///< and when.
  std::optional<Dynamics> unit_of_time{};     ///< Seconds if continuous, and else rounds. Unknown before 1.2.
  std::optional<Traffic> traffic{};           ///< Unknown on robots, and before 1.2.
};

[[nodiscard]] std::string summary_json(const Summary& summary);

/// Throws InputError for damaged text, or a format from a later release.
[[nodiscard]] Summary parse_summary(std::string_view json, const Place& place);

}  // namespace lento
