#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include <lento/agents/detail/reserved_vector.hpp>
#include <lento/agents/source.hpp>
#include <lento/agents/tempo.hpp>

namespace lento::detail {

/// What the rules remember within an epoch.
struct RuleMemory {
  double value = 0;     ///< For Header::value.
  double compared = 0;  ///< The lead or speed that the last step held against its sources'.
  [[no_unique_address]] Pulse support;
  TempoStatus status = TempoStatus::measuring;
  bool may_prune = false;
  bool has_own = false;
  alignas(double) std::array<std::byte, 16> own{};  ///< See RuleContext::recall.
};

/// The first part of an agent: who is heard, whether a leader reaches it, and who is kept. It reads the headers of
/// messages, and never a state. Agent documents the calls that it passes on.
class Links {
 public:
  Links(const AgentSettings& settings, std::span<const double> weights, std::span<const SenderId> ids);

  /// Returns false, and changes nothing, for an epoch that is over.
  bool assign(Epoch epoch, double gain);
  /// Forgets all that it has heard, as after a crash.
  void restart();
  void reserve(std::size_t sources) { sources_.reserve(sources); }
  std::optional<std::size_t> admit(SenderId id, double weight);
  bool receive(std::size_t slot, const Header& header);

  /// Begins a step: notices who is silent, and whether a leader reaches the agent.
  void listen(Ticks now);
  /// Lets the rule choose the kept sources.
  void select(Ticks now);
  /// |Δx| of the step that has just ended, which Selection::tempo compares.
  void note_speed(double speed) { speed_ = speed; }

  /// Whether the last step has changed nothing in the header `before` but its times. Once that holds for all agents
  /// and no link has changed, only states can change, for as long as the epoch lasts and every message comes.
  [[nodiscard]] bool is_at_rest(const Header& before);
  /// Makes its header what steps at rest would have, up to the one at `now`.
  void rest_until(Ticks now);

  void preselect(std::size_t slot, bool keep) { sources_.at(slot).chosen = keep; }
  void set_switching(std::size_t slot, Switching switching) { sources_.at(slot).switching = switching; }
  /// Gives the first sources those weights, and takes theirs in return.
  void swap_weights(std::span<double> weights) {
    for (std::size_t slot = 0; slot < weights.size(); ++slot) std::swap(sources_[slot].weight, weights[slot]);
  }
  void allow_pruning() { memory_.may_prune = true; }
  /// For a rule of one's own: the number that goes out with the next message.
  void set_value(double value) { memory_.value = value; }

  template <class Tell>
  void tell_changes(Tell tell) {
    for (const GoneSource& source : gone_) tell(source.id, LinkChange::gone);
    gone_.clear();
    for (Source& source : sources_) {
      if (!source.told.exists || source.told.kept != source.kept)
        tell(source.id, source.kept ? LinkChange::kept : LinkChange::dropped);
      if (source.told.silent != source.silent) tell(source.id, source.silent ? LinkChange::silent : LinkChange::heard);
      source.told = {true, source.kept, source.silent};
    }
  }

  [[nodiscard]] Header header() const {
    return {stepped_at_, memory_.value, speed_, contact_, memory_.support, epoch_};
  }
  [[nodiscard]] const AgentSettings& settings() const { return settings_; }
  [[nodiscard]] std::span<const Source> sources() const { return sources_; }
  [[nodiscard]] std::size_t capacity() const { return sources_.capacity(); }
  [[nodiscard]] std::optional<std::size_t> slot_of(SenderId id) const;
  [[nodiscard]] Epoch epoch() const { return epoch_; }
  [[nodiscard]] double gain() const { return gain_; }
  [[nodiscard]] bool leads() const { return gain_ > 0; }
  [[nodiscard]] Reach reach() const { return contact_.reach; }
  [[nodiscard]] Ticks stepped_at() const { return stepped_at_; }
  [[nodiscard]] const RuleMemory& memory() const { return memory_; }
  /// d_i + δ_i, over the sources that are followed.
  [[nodiscard]] double kept_pull() const;
  /// Whether the law applies. Robots, whose state `is_measured`, must not gather at their average without a leader.
  [[nodiscard]] bool may_move(bool is_measured) const {
    return reach() == Reach::reached || !(reach() == Reach::lost || is_measured || settings_.sources_change);
  }

 private:
  struct GoneSource {
    SenderId id = 0;
    ToldLink told;
  };

  static void expire(Header& header);
  void require_stable(double gain) const;
  void start_epoch(Epoch epoch);
  void remove(std::size_t slot);
  [[nodiscard]] std::uint32_t free_column() const;
  [[nodiscard]] Pulse follower_contact(Ticks now);

  AgentSettings settings_;
  ReservedVector<Source> sources_;
  std::vector<GoneSource> gone_;  ///< Sources that left after the log was told of them.
  RuleMemory memory_;
  [[no_unique_address]] Pulse contact_;
  bool ids_rise_;
  std::uint8_t steps_without_news_ = 0;  ///< Since newer word from a leader last came.
  Epoch epoch_ = 0;
  double gain_ = 0;
  double speed_ = 0;
  Ticks stepped_at_ = never;
  Ticks epoch_started_at_ = never;
};

// Inline, since it runs for every link.
inline bool Links::receive(std::size_t slot, const Header& header) {
  Source& source = sources_[slot];
  // After a silence any message counts, since the sender's clock may have started over.
  if (source.heard && !source.silent && header.sent_at <= source.last.sent_at) return false;
  if (!leaves_epochs(epoch_, header.epoch)) return false;
  if (header.epoch > epoch_) start_epoch(header.epoch);
  source.last = header;
  if (header.epoch < epoch_) expire(source.last);
  source.heard = source.fresh = true;
  source.silent = false;
  return true;
}

}  // namespace lento::detail
