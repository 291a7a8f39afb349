#pragma once

#include "agents/rules/rule.hpp"
#include "runtime/engine/run_settings.hpp"

namespace lento {

/// Switches one agent's links by the schedule, if there is one.
class LinkSwitch {
 public:
  /// `settings` must outlive it.
  LinkSwitch(const RunSettings& settings, const AgentSetup& setup)
      : settings_(settings), scheduled_(setup.scheduled_weights) {
    if (!has_schedule()) return;
    weights_.resize(setup.sources.size());
    last_entries_.resize(setup.sources.size());
    for (const ScheduledWeight& one : scheduled_) last_entries_[one.slot] = one.entry;
  }

  void begin(Step now, detail::Links& links) {
    if (!has_schedule()) return;
    const auto entry = static_cast<std::uint32_t>(settings_.switch_times.entry_at(now));
    std::ranges::fill(weights_, 0);
    for (const ScheduledWeight& one : std::ranges::equal_range(scheduled_, entry, {}, &ScheduledWeight::entry))
      weights_[one.slot] = one.weight;
    // A rule has to find another way than a link that never comes back. Without a rule it is only off, as in the
    // textbook.
    const bool ends = settings_.switch_times.repeat == 0 && rule_of(settings_.rules.selection).drops_links;
    for (std::size_t slot = 0; slot < weights_.size(); ++slot) {
      using enum detail::Switching;
      links.set_switching(slot, ends && last_entries_[slot] < entry ? over : is_off(slot) ? off : on);
    }
  }

  [[nodiscard]] bool has_schedule() const { return !settings_.switch_times.starts.empty(); }
  [[nodiscard]] bool is_off(std::size_t slot) const { return has_schedule() && weights_[slot] == 0; }
  [[nodiscard]] std::span<double> weights() { return weights_; }

 private:
  const RunSettings& settings_;
  std::vector<ScheduledWeight> scheduled_;
  std::vector<double> weights_;              ///< By slot, in the present step.
  std::vector<std::uint32_t> last_entries_;  ///< By slot: the last entry in which that link is on.
};

}  // namespace lento
