#pragma once

#include <array>
#include <cstdint>
#include <string>

#include <lento/runtime/network/choice.hpp>

namespace lento {

enum class EventKind : std::uint8_t {
  leader_switch,
  crash,
  restart,
  cut,
  mend,
  silent,   ///< A target has stopped hearing a source.
  heard,    ///< It hears it again.
  cut_off,  ///< An agent has noticed that no leader reaches it.
  rejoined,
  stop,   ///< An agent has finished measuring its tempos.
  prune,  ///< Under `tempo`, all have, and pruning starts.
  warning,
  end,
  split,  ///< With a range: agents have left the leaders' reach.
  reunion,
  jammed,  ///< With a spacing: others have kept an agent from getting anywhere.
  freed,
  blocked,  ///< Obstacles or the arena keep a body from its place.
  unblocked,
  stuck,
  lie,
};

template <>
struct Choices<EventKind> {
  static constexpr std::array names{"switch",  "crash",    "restart", "cut",     "mend",      "silent", "heard",
                                    "cut_off", "rejoined", "stop",    "prune",   "warning",   "end",    "split",
                                    "reunion", "jammed",   "freed",   "blocked", "unblocked", "stuck",  "lie"};
};

/// One line of events.jsonl. Fields that do not apply are empty, and are not written.
struct Event {
  double time = 0;
  EventKind kind = EventKind::warning;
  std::string agent{};
  std::string source{};
  std::string target{};
  std::vector<std::string> leaders{};
  std::string message{};
  std::vector<std::string> agents{};
};

[[nodiscard]] std::string event_json(const Event& event);

/// Throws InputError.
[[nodiscard]] Event parse_event(std::string_view json, const Place& place);

}  // namespace lento
