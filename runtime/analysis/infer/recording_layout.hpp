#pragma once

#include "runtime/analysis/infer/recording.hpp"
#include "runtime/table/table_file.hpp"

namespace lento {

/// Which column of a recording holds what.
struct RecordingLayout {
  struct State {
    std::size_t column = 0;
    std::size_t axis = 0;
    AgentId agent = 0;  ///< In a wide table.
    double factor = 1;  ///< Of its unit.
  };

  std::size_t time = 0;
  std::optional<std::size_t> agent{};  ///< In a long table.
  std::vector<State> states{};
  std::vector<std::string> notes{};
};

/// A table saved from a numeric array has agent 7 as 7.0 or 7.000e+00.
[[nodiscard]] std::optional<AgentId> agent_called(std::string_view name, const Network& network);

/// Throws InputError if a column is missing, or the columns do not pair off with the agents.
[[nodiscard]] RecordingLayout find_recording_layout(const TableFile& file, const Network& network,
                                                    const RecordingOptions& options);

}  // namespace lento
