#pragma once

#include "agents/rules/rule.hpp"
#include "runtime/engine/run_settings.hpp"

namespace lento {

/// Switches one agent's links by the schedule, if there is one.
class LinkSwitch {
 public:
  /// `settings` must outlive it.
  LinkSwitch(const RunSettings& settings, const AgentSetup& setup)
      : settings_(settings), weights_(setup.scheduled_weights) {}

  void begin(Step now, detail::Links& links) {
    if (weights_.empty()) return;
    entry_ = settings_.switch_times.entry_at(now);
    // A rule has to find another way than a link that never comes back. Without a rule it is only off, as in the
    // textbook.
    const bool ends = settings_.switch_times.repeat == 0 && rule_of(settings_.rules.selection).drops_links;
    for (std::size_t slot = 0; slot < weights().size(); ++slot) {
      using enum detail::Switching;
      const auto has_it = [&](const std::vector<double>& entry) { return entry[slot] != 0; };
      const bool is_over = ends && std::ranges::none_of(std::span(weights_).subspan(entry_), has_it);
      links.set_switching(slot, is_over ? over : is_off(slot) ? off : on);
    }
  }

  [[nodiscard]] bool has_schedule() const { return !weights_.empty(); }
  [[nodiscard]] bool is_off(std::size_t slot) const { return !weights_.empty() && weights_[entry_][slot] == 0; }
  [[nodiscard]] std::span<double> weights() { return weights_.empty() ? std::span<double>() : weights_[entry_]; }

 private:
  const RunSettings& settings_;
  std::vector<std::vector<double>> weights_;  ///< By entry and slot.
  std::size_t entry_ = 0;
};

}  // namespace lento
