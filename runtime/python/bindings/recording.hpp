#pragma once

#include "runtime/python/bindings/bindings.hpp"

namespace lento::python {

/// States at the times that a run records.
struct Recording {
  std::size_t agents = 0;
  std::size_t axes = 0;
  std::vector<double> times{};
  std::vector<double> states{};
  std::vector<std::string> cautions{};

  void add(double time, std::span<const double> frame) {
    times.push_back(time);
    states.insert(states.end(), frame.begin(), frame.end());
  }
  /// By time, agent and axis. It can be taken once.
  [[nodiscard]] Numbers take_states() {
    const std::size_t frames = states.size() / (agents * axes);
    return array_of(std::exchange(states, {}), {frames, agents, axes});
  }
};

}  // namespace lento::python
