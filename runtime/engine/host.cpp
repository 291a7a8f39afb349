#include "runtime/engine/host.hpp"

namespace lento {

Host::Host(const RunSettings& settings, const AgentSetup& setup, const OwnCode& own)
    : settings_(&settings),
      stages_(settings.rules, settings.motion,
              {setup.id, setup.sources, setup.weights, to_vector(setup.state), to_vector(setup.offset),
               settings.links_anyone},
              own),
      id_(setup.id),
      first_link_(setup.first_link),
      records_tempo_(setup.records_tempo) {
  if (!settings.radio.is_perfect() || !setup.events.empty()) faults_ = std::make_unique<FaultPlayer>(settings, setup);
}

void Host::follow(const Order& order) {
  Agent& agent = stages_.agent();
  const PlannedLeader* leader = order.find(id_);
  if (leader != nullptr) {
    const double steps = static_cast<double>(now_ - order.at) / static_cast<double>(settings_->motion.step_ticks);
    agent.assign({order.epoch, order.gain, order.input_of(*leader, steps)});
  }
  if (leader == nullptr && (agent.epoch() < order.epoch || agent.leads())) agent.assign({order.epoch});
  if (agent.epoch() != order.epoch) return;
  for (std::size_t slot = 0; !order.selected.empty() && slot < agent.sources().size(); ++slot)
    agent.preselect(slot, order.selected[first_link_ + slot]);
  if (now_ >= order.prune_at) agent.allow_pruning();
}

void Host::begin(Ticks now, const Order& order) {
  now_ = now;
  if (faults_) faults_->play_events(now, stages_);
  if (!is_crashed()) follow(order);
}

Vector Host::step(const Vector* measured, bool too_late) {
  if (faults_) faults_->deliver(now_, stages_);
  has_stepped_ = !too_late && !(faults_ && (faults_->is_crashed() || faults_->skips(now_)));
  return has_stepped_ ? stages_.step(now_, measured) : Vector::Zero(agent().dimension());
}

void Host::replace_step(const Vector& from, const Vector& to) {
  stages_.agent().move_to(from);  // So that its speed is that of the true step.
  stages_.agent().move_to(to);
}

void Host::send(SharedMessage& message) const {
  if (has_stepped_) return message.assign(stages_.message());
  message = {};
}

void Host::report(std::vector<Observation>& observations) {
  using enum Observation::Kind;
  Agent& agent = stages_.agent();
  const auto note = [&](Observation::Kind kind, SenderId source = nobody, double value = 0) {
    observations.push_back({id_, static_cast<AgentId>(source), kind, 0, value});
  };
  agent.tell_changes([&](SenderId source, LinkChange change) { note(kind_of(change), source); });
  for (std::size_t slot = 0; records_tempo_ && has_stepped_ && slot < agent.sources().size(); ++slot) {
    if (const std::optional<double> ratio = agent.tempo(slot)) note(tempo, agent.sources()[slot].id, *ratio);
  }

  Observation::Kind stage = agent.tempo_status() == TempoStatus::measuring ? measuring : no_evidence;
  if (agent.tempo_status() == TempoStatus::stopped) stage = agent.held_back() ? held_back : stopped;
  if (is_jammed_ != stages_.is_jammed()) note(is_jammed_ ? freed : jammed);
  if (is_cut_off_ != agent.cut_off()) note(is_cut_off_ ? rejoined : cut_off);
  if (stage_ != stage) note(stage);
  is_jammed_ = stages_.is_jammed();
  is_cut_off_ = agent.cut_off();
  stage_ = stage;
}

}  // namespace lento
