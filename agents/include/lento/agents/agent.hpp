#pragma once

#include <lento/agents/detail/estimator.hpp>
#include <lento/agents/probe.hpp>

namespace lento {

/// An agent's part in one epoch.
struct Role {
  Epoch epoch = 0;
  double gain = 0;  ///< δ_i: positive for a leader, 0 for a follower.
  Vector input{};   ///< u. Leaders only.
  Vector rate{};    ///< With a body: how fast u moves, in a second for a Controller. Empty means zero.
  double turn = 0;  ///< With a body: of the formation about u, in radians counterclockwise. It never wraps round.
  double turn_rate = 0;
  /// With a body: where u will end. Those that lose their leaders go to their places there. Empty if it is not known.
  Vector destination{};
  std::optional<double> destination_turn{};  ///< By default `turn`.
};

/// One agent's mind: no threads, no clock, and no allocation after construction.
///
/// Call `assign` whenever the leaders change and `receive` for each message that arrives. Once a period, call `step`
/// and send `message()` to every listener. In rounds, also send `message()` once before the first step.
/// A source's slot is its position in `sources()`, which follows `weights`; `slot_of` finds it by its id.
class Agent {
 public:
  /// Throws std::invalid_argument for settings that cannot work. An empty `offset` means zero, and without `ids`
  /// each source has its slot for one.
  Agent(const AgentSettings& settings, std::span<const double> weights, const Vector& state, const Vector& offset = {},
        std::span<const SenderId> ids = {});

  /// A newer epoch restores all links and starts selection afresh. The current one changes only gain and input, and
  /// an older one is ignored. Followers need no call: they learn of an epoch from their sources.
  void assign(const Role& role);

  /// For Selection::eigenvector, after `assign`: whether the central selection keeps this link.
  void preselect(std::size_t slot, bool keep) { links_.preselect(slot, keep); }

  /// For Selection::tempo, once no agent is measuring: pruning changes what the others observe.
  void allow_pruning() { links_.allow_pruning(); }

  /// For AgentSettings::sources_change: makes room for that many sources in all. It allocates.
  void reserve(std::size_t sources);

  /// For AgentSettings::sources_change, right before `receive`: the slot of that source, which is added if it is new.
  /// Slots are in order of id, and move as sources come and go. Where there is no room, it replaces a source that is
  /// not followed, or else there is no slot.
  std::optional<std::size_t> admit(SenderId id, double weight) { return links_.admit(id, weight); }

  /// Returns false for a duplicate, a message that a newer one overtook, or one whose epoch would leave too few after
  /// it. Its state has this agent's dimension. Throws std::out_of_range for a slot without a source.
  bool receive(std::size_t slot, const Message& message);

  /// Selects links and advances the state by the model.
  void step(Ticks now);

  /// Selects links, takes `measured` as the state, and returns the change that the model asks for over this step.
  /// That is zero until word from a leader has come: robots without one must not gather at their average.
  [[nodiscard]] Vector step(Ticks now, const Vector& measured);

  /// The two halves of `step`, for a host that limits the change: selects links and returns what the model asks for,
  /// and takes the state that came of it.
  [[nodiscard]] Vector decide(Ticks now);
  void move_to(const Vector& state) { links_.note_speed(estimator_.move_to(state)); }

  /// Calls `tell(source_id, change)` for how the links differ from the last call, or at first from all being kept. A
  /// link that has come is told as kept or dropped.
  template <class Tell>
  void tell_changes(Tell tell) {
    links_.tell_changes(tell);
  }

  [[nodiscard]] Message message() const { return {links_.header(), estimator_.value()}; }
  [[nodiscard]] Vector state() const { return estimator_.state(); }
  [[nodiscard]] std::span<const Source> sources() const { return links_.sources(); }
  /// How many sources it can have.
  [[nodiscard]] std::size_t room() const { return links_.capacity(); }
  [[nodiscard]] std::optional<std::size_t> slot_of(SenderId id) const { return links_.slot_of(id); }
  [[nodiscard]] Eigen::Index dimension() const { return estimator_.dimension(); }
  [[nodiscard]] Epoch epoch() const { return links_.epoch(); }
  [[nodiscard]] bool leads() const { return links_.leads(); }
  [[nodiscard]] bool reached() const { return links_.reach() == Reach::reached; }
  /// Whether the agent knows that no leader reaches it. It then holds still.
  [[nodiscard]] bool cut_off() const { return links_.reach() == Reach::lost; }
  [[nodiscard]] TempoStatus tempo_status() const { return links_.memory().status; }
  /// Whether the guard stops the agent from applying the selection that it has made.
  [[nodiscard]] bool held_back() const;
  /// g_ij as the last step saw it, if it saw one. Valid until the next `receive`.
  [[nodiscard]] std::optional<double> tempo(std::size_t slot) const;

  /// The two parts that an Agent is the face of. Like all in `detail`, they may change in any release.
  [[nodiscard]] const detail::Links& links() const { return links_; }
  [[nodiscard]] detail::Links& links() { return links_; }
  [[nodiscard]] const detail::Estimator& estimator() const { return estimator_; }
  [[nodiscard]] detail::Estimator& estimator() { return estimator_; }

 private:
  detail::Links links_;
  detail::Estimator estimator_;
};

}  // namespace lento
