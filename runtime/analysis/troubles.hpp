#pragma once

#include <lento/runtime/log/summary.hpp>

namespace lento {

/// Why some agents are not where they should be at a phase's end.
struct Trouble {
  enum class Kind : std::uint8_t { crashed, cut_off, blocked, jammed };

  Kind kind;
  std::vector<std::string> agents;

  bool operator==(const Trouble&) const = default;

  /// "crashed", or "cut off from the leaders"
  [[nodiscard]] const char* state() const;
  /// "agent 6 crashed", or "agents 2, 3 and 7 more are jammed among the others"
  [[nodiscard]] std::string text(std::size_t most_names) const;
};

/// Each agent stands once, under the first kind that holds for it.
[[nodiscard]] std::vector<Trouble> troubles_of(const PhaseSummary& phase);

/// "agent 6", so that a name is not read as a count.
[[nodiscard]] std::string agents_text(const std::vector<std::string>& names, std::size_t most_names = 5);

/// Those of `remarks` that name no trouble and no closest pair.
[[nodiscard]] std::vector<std::string> other_remarks(const Summary& summary);

}  // namespace lento
