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
  };

  std::size_t time = 0;
  std::optional<std::size_t> agent{};  ///< In a long table.
  std::vector<State> states{};
  std::vector<std::string> notes{};
};

/// Throws InputError if a column is missing, or the columns do not pair off with the agents.
[[nodiscard]] RecordingLayout find_recording_layout(const TableFile& file, const Network& network,
                                                    const RecordingOptions& options);

}  // namespace lento
