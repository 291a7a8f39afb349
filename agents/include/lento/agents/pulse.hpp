#pragma once

#include <algorithm>

#include <lento/agents/source.hpp>

namespace lento {

/// Which of a header's two pulses.
using Channel = Pulse Header::*;

/// Whether `source` has newer word from a leader than `own`, and so cannot have it from this agent.
[[nodiscard]] inline bool is_ahead(const Source& source, Channel channel, const Pulse& own) {
  const Pulse& heard = source.last.*channel;
  return !source.lost() && heard.reach == Reach::reached && heard.time > own.time;
}

/// A leader's next pulse. It passes all that the leader has heard, in case a former leader's clock was ahead.
[[nodiscard]] inline Pulse leader_pulse(Pulse own, Channel channel, Sources sources, Ticks now) {
  for (const Source& source : sources) own.time = std::max(own.time, (source.last.*channel).time);
  return {std::max(now, own.time + 1), Reach::reached};
}

/// A follower's next pulse, from the sources that `counts` accepts. One that has had no word yet goes on waiting
/// while it is `patient` or nothing is known to be broken.
template <class Predicate>
[[nodiscard]] Pulse follower_pulse(Pulse own, Channel channel, Sources sources, bool patient, Predicate counts) {
  Ticks newest = never;
  bool broken = false;
  for (const Source& source : sources) {
    if (!counts(source)) continue;
    if (is_ahead(source, channel, own)) newest = std::max(newest, (source.last.*channel).time);
    broken = broken || source.lost() || (source.last.*channel).reach == Reach::lost;
  }
  if (newest != never) return {newest - 1, Reach::reached};
  if (own.reach == Reach::waiting && (patient || !broken)) return own;
  return {own.time, Reach::lost};
}

}  // namespace lento
