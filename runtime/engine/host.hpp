#pragma once

#include "runtime/engine/fault_player.hpp"
#include "runtime/engine/observation.hpp"
#include "runtime/engine/timetable.hpp"
#include <lento/runtime/log/summary.hpp>

namespace lento {

/// One agent in a run: it gives its Stages the orders and the letters, and tells the log what comes of them.
///
/// Each step is `begin`, `hear` for each message in order of source, `step`, and then `send` and `report`.
class Host {
 public:
  /// `settings` must outlive the host.
  Host(const RunSettings& settings, const AgentSetup& setup, const OwnCode& own = {});

  void begin(Ticks now, const Order& order);
  void hear(AgentId source, const SharedMessage& message, std::uint32_t round = 0);
  /// A step that `is_too_late` is left out.
  void step(bool is_too_late = false);
  /// Empties `message` if the agent has nothing to say.
  void send(SharedMessage& message);
  /// What it has heard since the last call, and what it had sent for the steps since then.
  [[nodiscard]] Traffic take_traffic();
  /// Appends what has changed.
  void report(std::vector<Observation>& observations);

  /// After a step that followed its message `before`. See Links::is_at_rest.
  [[nodiscard]] bool is_at_rest(const SharedMessage& before);

  [[nodiscard]] AgentId id() const { return id_; }
  [[nodiscard]] bool is_crashed() const { return faults_ && faults_->is_crashed(); }
  [[nodiscard]] detail::Stages& stages() { return stages_; }
  /// Writes RunSettings::logged_numbers.
  void log(double* numbers) const;
  [[nodiscard]] const Agent& agent() const { return stages_.agent(); }
  [[nodiscard]] const RunSettings& settings() const { return *settings_; }

 private:
  void follow(const Order& order);
  void take_step(bool is_taken, std::span<double> weights);
  void look_round(const Point& pose_error);
  [[nodiscard]] Point pose_error(double most) const;

  const RunSettings* settings_;
  detail::Stages stages_;
  std::unique_ptr<FaultPlayer> faults_;
  Ticks now_ = 0;
  Ticks next_scan_ = 0;
  double waited_steps_ = 0;  ///< By the path that it leads.
  // An actor's memory counts, and so these are no wider than a block of the log needs.
  std::uint32_t messages_heard_ = 0;
  std::uint16_t messages_sent_ = 0;
  std::uint16_t bytes_sent_ = 0;
  std::uint16_t last_message_bytes_ = 0;  ///< 0 if it said nothing.
  float sight_;
  AgentId id_;
  LinkId first_link_;
  Observation::Kind stage_ = Observation::Kind::measuring;
  bool records_tempo_;
  bool has_stepped_ = true;  ///< So that it has a message before the first round.
  bool is_cut_off_ = false;
  detail::Holdups holdups_;
};

inline void Host::hear(AgentId source, const SharedMessage& message, std::uint32_t round) {
  if (message.empty() || !(message.is_for_all() || stages_.is_interested_in(source))) return;
  if (faults_) return faults_->take({message, round, source}, now_, stages_);
  if (!stages_.has_position()) {
    stages_.hear(source, message.view());
    ++messages_heard_;
  } else if (const auto [weight, is_near] = stages_.relevance_of(source, message.view()); weight != 0 || is_near) {
    stages_.hear(source, message.view(), weight);
    if (!message.is_wreck()) ++messages_heard_;
  }
}

}  // namespace lento
