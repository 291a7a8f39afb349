#pragma once

#include <set>

#include "runtime/base/random.hpp"
#include "runtime/engine/letter.hpp"
#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// A letter that is in reach.
struct Heard {
  Letter letter;
  std::optional<double> link;  ///< Its weight. Without one, only the position counts.
};

/// One agent's end of a radio that loses, delays and cuts. Each draw is a hash of seed, link and round, so it does not
/// depend on the order in which letters come.
class Reception {
 public:
  void play(const PlannedEvent& event) {
    if (event.kind == FaultKind::cut) cut_.insert(event.source);
    if (event.kind == FaultKind::mend) cut_.erase(event.source);
  }

  void send(const Radio& radio, std::uint64_t seed, std::uint64_t link, const Heard& heard, Step now) {
    Random random(seed, Purpose::loss, {link, heard.letter.round});
    if (random.uniform() < radio.loss) return;
    const auto delay = radio.least_delay_steps + random.below(radio.most_delay_steps - radio.least_delay_steps + 1);
    held_.push_back({now + static_cast<Step>(delay), heard});
  }

  /// The order among different links follows thread timing, but an agent cannot tell it.
  void deliver(Step now, const auto& receive) {
    std::erase_if(held_, [&](const Held& held) {
      // A cut ends a link. It hides nobody from those who must keep clear.
      if (held.due <= now)
        receive(Heard{held.heard.letter, cut_.contains(held.heard.letter.source) ? std::nullopt : held.heard.link});
      return held.due <= now;
    });
  }

 private:
  struct Held {
    Step due = 0;
    Heard heard;
  };

  std::vector<Held> held_;
  std::set<AgentId> cut_;
};

}  // namespace lento
