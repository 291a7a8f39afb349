#pragma once

#include <set>

#include "runtime/base/random.hpp"
#include "runtime/engine/letter.hpp"
#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// One agent's end of a radio that loses, delays and cuts. Each draw is a hash of seed, link and round, so it does not
/// depend on the order in which letters come.
class Reception {
 public:
  void play(const PlannedEvent& event) {
    if (event.kind == FaultKind::cut) cut_.insert(event.source);
    if (event.kind == FaultKind::mend) cut_.erase(event.source);
  }

  void send(const Radio& radio, std::uint64_t seed, std::uint64_t link, const Letter& letter, Step now) {
    Random random(seed, Purpose::loss, {link, letter.round});
    if (random.uniform() < radio.loss) return;
    const auto delay = radio.least_delay_steps + random.below(radio.most_delay_steps - radio.least_delay_steps + 1);
    held_.push_back({now + static_cast<Step>(delay), letter});
  }

  /// The order among different links follows thread timing, but an agent cannot tell it.
  void deliver(Step now, const auto& receive) {
    std::erase_if(held_, [&](const Held& held) {
      if (held.due <= now && !cut_.contains(held.letter.source)) receive(held.letter);
      return held.due <= now;
    });
  }

 private:
  struct Held {
    Step due = 0;
    Letter letter;
  };

  std::vector<Held> held_;
  std::set<AgentId> cut_;
};

}  // namespace lento
