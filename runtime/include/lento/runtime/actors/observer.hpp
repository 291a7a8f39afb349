#pragma once

#include <functional>
#include <span>

#include <lento/runtime/log/records.hpp>
#include <lento/runtime/network/graph.hpp>

namespace lento {

/// Subscriptions to a run. They are called one at a time, in order of time, by the supervisor. A slow one
/// holds the run up, and one that throws fails it.
struct Observer {
  /// At every step, however few are recorded. `states` holds each agent's axes in turn, by id.
  std::function<void(double time, std::span<const double> states)> on_states{};
  std::function<void(double time, const Link& link, bool active)> on_link{};
  std::function<void(const Event& event)> on_event{};
};

}  // namespace lento
