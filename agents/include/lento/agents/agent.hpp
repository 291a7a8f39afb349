#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include <lento/agents/probe.hpp>
#include <lento/agents/source.hpp>
#include <lento/agents/tempo.hpp>

namespace lento {

/// An agent's part in one epoch.
struct Role {
  Epoch epoch = 0;
  double gain = 0;  ///< δ_i: positive for a leader, 0 for a follower.
  Vector input{};   ///< u. Leaders only.
  Vector rate{};    ///< With a body: how fast u moves, in a second for a Controller. Empty means zero.
  double turn = 0;  ///< With a body: of the formation about u, in radians counterclockwise. It never wraps round.
  double turn_rate = 0;
};

namespace detail {

class OwnStages;
class Stages;

/// What the rules remember within an epoch. It is no part of the API.
struct RuleMemory {
  double value = 0;     ///< For Header::value.
  double compared = 0;  ///< The lead or speed that the last step held against its sources'.
  [[no_unique_address]] Pulse support;
  TempoStatus status = TempoStatus::measuring;
  bool may_prune = false;
  bool has_own = false;
  alignas(double) std::array<std::byte, 16> own{};  ///< See RuleContext::recall.
};

}  // namespace detail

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
  void preselect(std::size_t slot, bool keep) { sources_.at(slot).chosen = keep; }

  /// For Selection::tempo, once no agent is measuring: pruning changes what the others observe.
  void allow_pruning() { memory_.may_prune = true; }

  /// For AgentSettings::sources_change: makes room for that many sources in all. It allocates.
  void reserve(std::size_t sources);

  /// For AgentSettings::sources_change, right before `receive`: the slot of that source, which is added if it is new.
  /// Slots are in order of id, and move as sources come and go. Where there is no room, it replaces a source that is
  /// not followed, or else there is no slot.
  std::optional<std::size_t> admit(SenderId id, double weight);

  /// Returns false for a duplicate or a message that a newer one overtook. Its state has this agent's dimension.
  bool receive(std::size_t slot, const Message& message);

  /// Selects links and advances the state by the model.
  void step(Ticks now);

  /// Selects links, takes `measured` as the state, and returns the change that the model asks for over this step.
  /// That is zero until word from a leader has come: robots without one must not gather at their average.
  [[nodiscard]] Vector step(Ticks now, const Vector& measured);

  /// The two halves of `step`, for a host that limits the change: selects links and returns what the model asks for,
  /// and takes the state that came of it.
  [[nodiscard]] Vector decide(Ticks now);
  void move_to(const Vector& state);

  /// Calls `tell(source_id, change)` for how the links differ from the last call, or at first from all being kept. A
  /// link that has come is told as kept or dropped.
  template <class Tell>
  void tell_changes(Tell tell) {
    for (const GoneSource& source : gone_) tell(source.id, LinkChange::gone);
    gone_.clear();
    for (Source& source : own_sources()) {
      if (!source.told.exists || source.told.kept != source.kept)
        tell(source.id, source.kept ? LinkChange::kept : LinkChange::dropped);
      if (source.told.silent != source.silent) tell(source.id, source.silent ? LinkChange::silent : LinkChange::heard);
      source.told = {true, source.kept, source.silent};
    }
  }

  [[nodiscard]] Message message() const;
  [[nodiscard]] Vector state() const { return axes(state_column); }
  [[nodiscard]] std::span<const Source> sources() const { return {sources_.data(), source_count_}; }
  [[nodiscard]] std::size_t room() const { return sources_.size(); }
  [[nodiscard]] std::optional<std::size_t> slot_of(SenderId id) const;
  [[nodiscard]] Eigen::Index dimension() const { return dimension_; }
  [[nodiscard]] Epoch epoch() const { return epoch_; }
  [[nodiscard]] bool leads() const { return gain_ > 0; }
  [[nodiscard]] bool reached() const { return contact_.reach == Reach::reached; }
  /// Whether the agent knows that no leader reaches it. It then holds still.
  [[nodiscard]] bool cut_off() const { return contact_.reach == Reach::lost; }
  [[nodiscard]] TempoStatus tempo_status() const { return memory_.status; }
  /// Whether the guard stops the agent from applying the selection that it has made.
  [[nodiscard]] bool held_back() const;
  /// g_ij as the last step saw it, if it saw one. Valid until the next `receive`.
  [[nodiscard]] std::optional<double> tempo(std::size_t slot) const;

 private:
  friend class detail::OwnStages;
  friend class detail::Stages;

  struct GoneSource {
    SenderId id = 0;
    detail::ToldLink told;
  };

  static constexpr Eigen::Index state_column = 0;
  static constexpr Eigen::Index offset_column = 1;
  static constexpr Eigen::Index input_column = 2;
  static constexpr Eigen::Index first_source_column = 3;

  [[nodiscard]] static Eigen::Index column_of(std::size_t slot) {
    return first_source_column + static_cast<Eigen::Index>(slot);
  }
  [[nodiscard]] bool fits(const Vector& vector) const { return vector.size() == dimension_ && vector.allFinite(); }
  [[nodiscard]] Eigen::Map<const Eigen::VectorXd> axes(Eigen::Index column) const {
    return {&values_(0, column), dimension_};
  }
  [[nodiscard]] Eigen::Map<Eigen::VectorXd> axes(Eigen::Index column) { return {&values_(0, column), dimension_}; }
  /// Only after `carry_rates`.
  [[nodiscard]] Eigen::Map<Eigen::VectorXd> rates(Eigen::Index column) {
    return {&values_(dimension_, column), dimension_};
  }
  /// The formation's turn and its rate. Only after `carry_rates`.
  [[nodiscard]] Eigen::Map<Eigen::Vector2d> turns(Eigen::Index column) {
    return Eigen::Map<Eigen::Vector2d>(&values_(2 * dimension(), column));
  }
  void carry_rates();
  /// The state goes along, so that the estimate stays.
  void move_offset(const Vector& offset);
  /// The paper's law on the turns, which the sign of a link does not reverse.
  [[nodiscard]] Eigen::Vector2d turn_consensus() const;
  /// Moves each estimate on by its rate, to the start of this step.
  void bring_up_to(Ticks now, Ticks step_ticks);
  static void expire(Header& header);
  void restart();
  void start_epoch(Epoch epoch);
  bool receive(std::size_t slot, const Header& header, std::span<const double> state);
  void measure(const Vector& measured);
  /// Notices who is silent, and whether a leader reaches the agent.
  void listen(Ticks now);
  void select(Ticks now);
  [[nodiscard]] bool may_move(bool is_measured) const;
  /// The paper's law, on the states or, from `dimension()` on, on their rates.
  [[nodiscard]] Vector consensus(Eigen::Index first_row = 0) const;
  [[nodiscard]] double kept_pull() const;
  [[nodiscard]] Pulse follower_contact(Ticks now);
  void remove_source(std::size_t slot);
  [[nodiscard]] Sources own_sources() { return {sources_.data(), source_count_}; }

  AgentSettings settings_;
  Epoch epoch_ = 0;
  std::uint32_t source_count_;
  double gain_ = 0;
  std::vector<Source> sources_;  ///< And room for more, which a copy has to keep.
  /// All vectors in one block of their true size: those named above, then the last state heard from each source.
  /// With a body, their rates are below them, and then the turn and its rate.
  Eigen::MatrixXd values_;
  detail::RuleMemory memory_;
  [[no_unique_address]] Pulse contact_;
  bool ids_rise_;
  std::uint8_t dimension_;
  std::uint8_t steps_without_news_ = 0;  ///< Of a leader.
  Ticks stepped_at_ = never;
  Ticks epoch_started_at_ = never;
  double speed_ = 0;
  std::vector<GoneSource> gone_;  ///< That have been told of, and have left since.
};

// Inline, since it runs for every link.
inline bool Agent::receive(std::size_t slot, const Header& header, std::span<const double> state) {
  Source& source = sources_[slot];
  // After a silence any message counts, since the sender's clock may have started over.
  if (source.heard && !source.silent && header.sent_at <= source.last.sent_at) return false;
  if (header.epoch > epoch_) start_epoch(header.epoch);
  source.last = header;
  if (header.epoch < epoch_) expire(source.last);
  source.heard = source.fresh = true;
  source.silent = false;
  double* kept = &values_(0, column_of(slot));
  for (const double axis : state) *kept++ = axis;
  return true;
}

}  // namespace lento
