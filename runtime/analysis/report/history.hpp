#pragma once

#include <map>
#include <set>

#include "runtime/analysis/report/chart.hpp"
#include "runtime/analysis/run_folder.hpp"
#include "runtime/analysis/troubles.hpp"

namespace lento {

/// "round 12" or "t = 1.5 s"
[[nodiscard]] std::string moment_text(const Plan& plan, double time);

/// The part of a network that is small enough to draw: all of it, or the agents nearest to the leaders.
struct Excerpt {
  explicit Excerpt(const Plan& plan);

  std::vector<AgentId> agents;
  std::vector<LinkId> links;
  Graph graph;  ///< Of those, numbered anew in the same order.
};

enum class LinkLook : char { kept = 'k', dropped = 'd', broken = 'b' };
enum class AgentLook : char { follower = 'f', leader = 'l', down = 'x' };

/// The excerpt at one time.
struct Snapshot {
  double time = 0;
  std::string caption;
  std::vector<LinkLook> links;
  std::vector<AgentLook> agents;
};

/// What links.csv and events.jsonl tell, in bounded memory.
struct History {
  History(const RunFolder& run, const Excerpt& excerpt);

  struct Outage {
    double from = 0;
    std::optional<double> until;  ///< Nothing if it lasts to the end.
    std::size_t most_agents = 0;
    double last_from = 0;  ///< When the last stretch of it began.
  };

  /// What a run with a range tells of agents that left the leaders' reach.
  struct Splits {
    std::size_t count = 0;
    Event first{};
    std::optional<double> last_reunion{};
    std::set<std::string> still_out{};
  };

  Splits splits;
  std::vector<std::string> notes;  ///< The first few warnings in the log, such as how the input was read.
  /// When each agent last came into each trouble.
  std::map<Trouble::Kind, std::map<std::string, double>> troubled_at;
  std::vector<Snapshot> snapshots;    ///< Before selection, at a sample of the changes, and at the end.
  std::vector<Snapshot> phase_ends;   ///< Of the first few phases.
  std::vector<Condition> conditions;  ///< At the end of every phase.
  Points links_kept;
  std::optional<Outage> outage;  ///< From the first time that anyone was cut off to the last.
  std::vector<Marker> markers;   ///< Switches and faults.
};

}  // namespace lento
