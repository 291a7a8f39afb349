#pragma once

#include <array>

/// The names in a run folder. docs/logs.md describes each.
namespace lento::files {

inline constexpr const char* states = "states.csv";
inline constexpr const char* estimates = "estimates.csv";
inline constexpr const char* offsets = "offsets.csv";
inline constexpr const char* input = "input.csv";
inline constexpr const char* links = "links.csv";
inline constexpr const char* tempo = "tempo.csv";
inline constexpr const char* events = "events.jsonl";
inline constexpr const char* scenario = "scenario.yaml";
inline constexpr const char* network = "network.csv";
inline constexpr const char* positions = "positions.csv";
inline constexpr const char* paths = "paths";
inline constexpr const char* maps = "maps";
inline constexpr const char* schedule = "schedule";
inline constexpr const char* summary = "summary.json";
inline constexpr const char* report = "report.html";
inline constexpr const char* comparison = "comparison.html";
inline constexpr const char* figures = "figures";
/// How the names of a page's figures start.
inline constexpr std::array figure_starts{"network-", "paths",     "trajectories", "error.",   "links.",
                                          "tempo-",   "trailing.", "swarm.",       "closest.", "comparison-"};
/// The default names of exports, by ExportFormat.
inline constexpr std::array exports{"run.mcap", "states-wide.csv", "selected.graphml", "selected.dot"};

// In the folder of a sweep.
inline constexpr const char* sweep = "sweep.csv";
inline constexpr const char* sweep_chart = "sweep.svg";
inline constexpr const char* cases = "cases";

/// The version of the folder's format. Every earlier one is read too.
inline constexpr int format = 5;

}  // namespace lento::files
