#include "runtime/base/random.hpp"
#include "runtime/engine/host.hpp"
#include "runtime/engine/laser.hpp"
#include "runtime/scenario/plants.hpp"

namespace lento {
namespace {

MotionLimits with_own(MotionLimits limits, const Abilities& abilities) {
  limits.own = abilities;
  return limits;
}

}  // namespace

Host::Host(const RunSettings& settings, const AgentSetup& setup, const OwnCode& own)
    : settings_(&settings),
      stages_(settings.rules, with_own(settings.motion, setup.abilities),
              {setup.id, setup.sources, setup.weights, to_vector(setup.state), to_vector(setup.offset),
               settings.links_anyone, setup.heading, setup.turn, settings.map,
               settings.plant ? &*settings.plant : nullptr, settings.step_length},
              own, settings.sending),
      sight_(static_cast<float>(setup.sight)),
      id_(setup.id),
      first_link_(setup.first_link),
      records_tempo_(setup.records_tempo) {
  if (FaultPlayer::is_needed(settings, setup)) faults_ = std::make_unique<FaultPlayer>(settings, setup);
}

void Host::follow(const Order& order) {
  Agent& agent = stages_.agent();
  PathTicks path{static_cast<double>(now_ - order.at)};
  if (order.wait && order.find(id_) != nullptr)
    path = stages_.tracker().rear()->follow({order.at, order.path_steps(), *order.wait}, now_);
  waited_steps_ = static_cast<double>(now_ - order.at) - path.ticks;
  if (std::optional<Role> role = role_in(order, id_, agent, path.ticks, path.pace)) {
    if (role->gain > 0 && settings_->plant)
      role->input = moved_input(*settings_->plant, order, *order.find(id_), path.ticks);
    if (role->gain > 0 && faults_) role->input = faults_->heard_input(role->input, now_);
    agent.assign(*role);
  }
  if (const std::span<const double> offsets = order.offsets_at(now_); !offsets.empty())
    stages_.tracker().set_offset(
        point_of(offsets.subspan(id_ * std::size_t{settings_->dimension}, settings_->dimension)));
  pass_on_selection(order, now_, first_link_, agent);
}

void Host::begin(Ticks now, const Order& order) {
  now_ = now;
  // A message counts only now, since until then it may be replaced.
  if (last_message_bytes_ > 0) ++messages_sent_;
  bytes_sent_ += last_message_bytes_;
  if (faults_) faults_->play_events(now, stages_);
  if (!is_crashed()) follow(order);
}

// Anywhere in the ball, or in the plane the disc, that the body declares.
Point Host::pose_error(double most) const {
  Random random(settings_->seed, Purpose::pose, {id_, static_cast<std::uint64_t>(now_)});
  Point error = Point::Zero();
  do {
    for (double& axis : error.head(agent().dimension())) axis = 2 * random.uniform() - 1;
  } while (error.squaredNorm() > 1);
  return most * error;
}

// Only what is not mapped could be news to it.
void Host::look_round(const Point& pose_error) {
  next_scan_ = now_ + steps_between_scans;
  const Flat position = stages_.state().head<2>();
  const auto is_in_sight = [&](const Obstacle& obstacle) { return gap_to(obstacle, position) <= sight_; };
  if (std::ranges::none_of(settings_->unmapped, is_in_sight)) return;
  Laser laser(position, 0, sight_);
  for (const Obstacle& obstacle : settings_->unmapped) laser.meet(obstacle);
  laser.shade(settings_->map->tree());
  detail::Tracker& tracker = stages_.tracker();
  tracker.navigator()->scan(laser.scan(position + pose_error.head<2>()), tracker.motion()->seconds(), {});
}

void Host::step(bool is_too_late) {
  if (!faults_) return take_step(!is_too_late, {});
  const Vector before = stages_.state();
  messages_heard_ += faults_->deliver(now_, stages_);
  take_step(!is_too_late && !faults_->is_crashed() && !faults_->skips(now_), faults_->weights());
  faults_->disturb(now_, before, stages_);
}

void Host::take_step(bool is_taken, std::span<double> weights) {
  has_stepped_ = is_taken;
  if (!has_stepped_) return stages_.coast(now_);
  const double most_error = settings_->motion.has_bodies ? stages_.tracker().motion()->limits().own.pose_error : 0;
  const Point error = most_error > 0 ? pose_error(most_error) : Point::Zero();
  if (sight_ > 0 && now_ >= next_scan_) look_round(error);
  stages_.step(now_, {.error = most_error > 0 ? &error : nullptr, .weights = weights});
}

void Host::log(double* numbers) const {
  for (const double axis : stages_.state()) *numbers++ = axis;
  if (!settings_->motion.has_bodies) return;
  for (const double axis : agent().estimator().value()) *numbers++ = axis;
}

void Host::send(SharedMessage& message) {
  last_message_bytes_ = 0;
  if (has_stepped_) {
    Message said = stages_.message();
    if (faults_) faults_->distort(said, agent());
    if (const Recipients recipients = stages_.recipients_of(said); recipients != Recipients::none) {
      last_message_bytes_ = static_cast<std::uint16_t>(encoded_size(said));
      return message.assign(said, recipients == Recipients::all);
    }
  }
  if (is_crashed() && settings_->motion.spacing > 0) return message.assign(stages_.wreck(now_));
  message = {};
}

bool Host::is_at_rest(const SharedMessage& before) {
  if (!stages_.is_the_papers() || records_tempo_ || (faults_ && !faults_->is_calm())) return false;
  if (is_crashed()) return before.empty();
  return !before.empty() && stages_.agent().links().is_at_rest(before.view().header);
}

Traffic Host::take_traffic() {
  return {std::exchange(messages_sent_, 0), std::exchange(messages_heard_, 0), std::exchange(bytes_sent_, 0)};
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
  if (agent.tempo_status() == TempoStatus::stopped) stage = stopped;
  if (stages_.is_held_back()) stage = held_back;
  const detail::Holdups holdups = stages_.tracker().holdups();
  if (holdups.is_jammed != holdups_.is_jammed) note(holdups.is_jammed ? jammed : freed);
  if (holdups.is_blocked != holdups_.is_blocked) note(holdups.is_blocked ? blocked : unblocked);
  if (is_cut_off_ != agent.cut_off()) note(is_cut_off_ ? rejoined : cut_off);
  if (stage_ != stage) note(stage);
  if (waited_steps_ > 0 && !is_crashed()) note(waited, nobody, waited_steps_);
  holdups_ = holdups;
  is_cut_off_ = agent.cut_off();
  stage_ = stage;
}

}  // namespace lento
