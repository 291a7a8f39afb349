#include <algorithm>
#include <cmath>

#include "agents/controller/base_watch.hpp"
#include "agents/controller/laser_watch.hpp"
#include "agents/controller/options.hpp"
#include "agents/controller/pace.hpp"
#include "agents/controller/senders.hpp"

namespace lento {

using detail::require_option;

class Controller::Parts {
 public:
  explicit Parts(const ControllerOptions& options)
      : limits(detail::limits_for(options)),
        map(detail::map_for(options)),
        stages(detail::stages_for(options, limits, map)),
        id_(options.id),
        period_seconds_(std::chrono::duration<double>(options.period).count()),
        has_base_(options.base.has_value()),
        sends_only_news_(options.send_every.count() > 0),
        pace_(limits.step_ticks) {}

  [[nodiscard]] double period_seconds() const { return period_seconds_; }

  [[nodiscard]] Verdict hear(std::span<const std::byte> bytes) {
    SenderId sender = 0;
    Message message;
    if (const Verdict verdict = decode(bytes, sender, message); verdict != Verdict::accepted) return verdict;
    if (stages.has_position() && sender == id_) return Verdict::unknown_sender;
    if (stages.has_position() && message.position.size() != stages.agent().dimension()) return Verdict::foreign;
    if (!leaves_epochs(stages.agent().epoch(), message.header.epoch)) return Verdict::foreign;
    if (!stages.has_position()) return stages.hear(sender, view_of(message));
    senders_.restate(sender, message, limits);
    const Verdict verdict = stages.hear(sender, view_of(message));
    if (verdict == Verdict::accepted) senders_.note_time(sender, message.header.sent_at);
    return verdict;
  }

  const Command& step(Ticks now, const detail::Sensed& sensed, bool has_heading = false) {
    const bool is_measured = sensed.measured != nullptr;
    // At another pace than the period, the spacing holds only if each step still makes the way that it was checked for.
    const bool keeps_pace = is_measured && limits.spacing > 0;
    pace_.note_call(now);
    if (const std::optional<double> interval = pace_.wrong_interval())
      warnings_.note({Warning::Kind::period, id_, *interval * period_seconds_}, now);
    command_.warning.reset();
    if (sends_only_news_) command_.recipients = Recipients::none;
    if (keeps_pace && limits.has_bodies && !stand_below && pace_.is_too_soon(now)) return command_;
    pace_.note_step(now);
    senders_.warn(now, limits, warnings_);

    if (is_measured && has_base_) keep_within_view(sensed.heading, has_heading);
    set_move(stages.step(now, sensed), period_seconds_ * (keeps_pace ? pace_.stretch() : 1));
    const Standing standing = why_it_stands(is_measured);
    // Those that have long missed this agent take it to stand, so all have to hear when it sets off.
    if (standing != command_.standing) stages.note_new_status();
    command_.standing = standing;
    stand_below.reset();
    if (Motion* motion = stages.tracker().motion(); motion != nullptr && standing != Standing::no)
      motion->note_standing();
    if (is_measured && command_.standing != Standing::no && (has_base_ || command_.standing == Standing::told)) halt();
    if (is_measured && has_base_ && limits.has_bodies && base.watch(*stages.tracker().motion()))
      warnings_.note({Warning::Kind::base, id_, base.speed_part()}, now);
    command_.warning = warnings_.take_new();
    command_.state = stages.state();
    Message message = stages.message();
    command_.recipients = stages.recipients_of(message);
    detail::Senders::sign(message, limits);
    command_.packet = encode(id_, message);
    return command_;
  }

  void coast(Ticks now) {
    pace_.note_call(now);
    pace_.note_step(now);
    stages.coast(now);
    Motion* motion = stages.tracker().motion();
    if (motion == nullptr) return;
    motion->note_standing();
    base.note_standing(*motion);
  }

  MotionLimits limits;
  std::shared_ptr<const Map> map;
  detail::Stages stages;
  detail::BaseWatch base;
  detail::LaserWatch lasers;
  std::optional<double> stand_below;  ///< The speed up to which the next step is to stand.
  std::array<std::uint64_t, static_cast<std::size_t>(Verdict::unknown_sender) + 1> counts{};

 private:
  void keep_within_view(double heading, bool has_heading) {
    Motion* motion = stages.tracker().motion();
    if (motion == nullptr) return;
    const std::optional<FieldOfView::Directions> covered = lasers.covered(heading);
    motion->keep_within(covered ? std::optional(FieldOfView(*covered, has_heading)) : std::nullopt);
  }

  void set_move(const Vector& way, double seconds) {
    const Motion* motion = stages.tracker().motion();
    command_.velocity = way / seconds;
    command_.speed = command_.velocity.norm();
    command_.turn_rate = motion != nullptr ? motion->own().move(0).turn / seconds : 0;
    if (!limits.own.has_wheels) return;
    const bool is_backward = turned(Point::UnitX(), motion->own().steady_heading()).dot(point_of(way)) < 0;
    if (is_backward) command_.speed = limits.own.reverses ? -command_.speed : 0;
  }

  [[nodiscard]] Standing why_it_stands(bool is_measured) {
    const Agent& agent = stages.agent();
    Motion* motion = stages.tracker().motion();
    const bool is_robot = has_base_ && is_measured;
    if (motion != nullptr && motion->obstacles().has_too_many()) return Standing::too_many_obstacles;
    if (lasers.is_blind()) return Standing::laser_blind;
    if (motion != nullptr && motion->is_unsure()) return Standing::listening;
    if (is_robot && base.has_given_up()) return Standing::base_does_worse;
    if (is_robot && map && !map->is_clear(point_of(stages.state()), 0)) return Standing::in_obstacle;
    if (!stages.tracker().has_place()) {
      const auto is_unheard = [](const Source& source) { return source.silent || !source.heard; };
      if (is_robot && !agent.sources().empty() && std::ranges::all_of(agent.sources(), is_unheard))
        return Standing::sources_silent;
      if (limits.has_bodies || !agent.links().may_move(is_measured)) return Standing::no_leader;
    }
    if (motion != nullptr && motion->looks_away()) return Standing::laser_looks_away;
    const bool is_told = is_measured && stand_below && wheel_speed(command_.speed, command_.turn_rate) <= *stand_below;
    return is_told ? Standing::told : Standing::no;
  }

  /// The base is sent zeros at once, but the others are told that it brakes no harder than its body can.
  void halt() {
    command_.velocity.setZero();
    command_.speed = command_.turn_rate = 0;
    Motion* motion = stages.tracker().motion();
    if (motion == nullptr) return;
    motion->brake();
    base.note_standing(*motion);
  }

  SenderId id_;
  double period_seconds_;
  bool has_base_;
  bool sends_only_news_;
  detail::Pace pace_;
  detail::Senders senders_;
  detail::Warnings warnings_;
  Command command_;
};

Controller::Controller(const ControllerOptions& options) : parts_(std::make_unique<Parts>(options)) {}
Controller::Controller(const Controller& other)
    : parts_(other.parts_ ? std::make_unique<Parts>(*other.parts_) : nullptr) {}
Controller::Controller(Controller&& other) noexcept = default;
Controller& Controller::operator=(const Controller& other) { return *this = Controller(other); }
Controller& Controller::operator=(Controller&& other) noexcept = default;
Controller::~Controller() = default;

void Controller::assign(const Role& role) {
  const double period = parts_->period_seconds();
  Role in_steps = role;
  in_steps.rate *= period;
  in_steps.turn_rate *= period;
  agent().assign(in_steps);
}

Verdict Controller::receive(std::span<const std::byte> bytes) {
  const Verdict verdict = parts_->hear(bytes);
  ++parts_->counts.at(static_cast<std::size_t>(verdict));
  return verdict;
}

bool Controller::is_interested_in(SenderId other) const { return parts_->stages.is_interested_in(other); }

const Command& Controller::step(std::chrono::nanoseconds now) { return parts_->step(now.count(), {}); }

const Command& Controller::step(std::chrono::nanoseconds now, const Vector& measured) {
  const Abilities& abilities = parts_->limits.own;
  require_option(!abilities.has_wheels && !abilities.facing,
                 "a differential base and facing need the heading in each step");
  return parts_->step(now.count(), {&measured});
}

const Command& Controller::step(std::chrono::nanoseconds now, const Vector& measured, double heading,
                                std::chrono::nanoseconds age) {
  require_option(std::isfinite(heading) && age.count() >= 0, "the heading must be finite, and the age not negative");
  const double age_steps = std::min<double>(parts_->limits.steps_in(age.count()), longest_delay_steps);
  return parts_->step(now.count(), {&measured, heading, static_cast<int>(std::lround(age_steps))}, true);
}

void Controller::correct(const Vector& shift, double turn) {
  require_option(shift.size() == agent().dimension() && is_usable_state(shift) && std::isfinite(turn),
                 "a correction must be finite and match the state");
  Motion* motion = parts_->stages.tracker().motion();
  if (motion == nullptr) return;
  motion->own().correct(point_of(shift), turn);
  parts_->base.correct(point_of(shift));
}

void Controller::coast(std::chrono::nanoseconds now) { parts_->coast(now.count()); }

void Controller::stand(double unless_faster_than) { parts_->stand_below = unless_faster_than; }

void Controller::trust_base() { parts_->base.trust_again(); }

void Controller::set_offset(const Vector& offset) {
  require_option(parts_->limits.has_bodies && offset.size() == agent().dimension() && is_usable_state(offset),
                 "a new offset needs a body, and must be finite and match the state");
  parts_->stages.tracker().set_offset(point_of(offset));
}

bool Controller::see(std::span<const Obstacle> obstacles) {
  require_option(parts_->limits.spacing > 0, "obstacles need a spacing");
  detail::require_usable(obstacles);
  detail::Tracker& tracker = parts_->stages.tracker();
  NearObstacles& near = tracker.motion()->obstacles();
  near.see(obstacles, parts_->limits.most_neighbors);
  if (tracker.navigator() != nullptr && !near.has_too_many()) tracker.navigator()->see(obstacles);
  return !near.has_too_many();
}

void Controller::scan(const Scan& scan) {
  detail::Tracker& tracker = parts_->stages.tracker();
  require_option(tracker.navigator() != nullptr, "a scan needs a body and a spacing");
  require_option(is_usable(scan),
                 "a scan needs rays, a finite pose and drift, angles that differ, and 0 <= range_min < range_max");
  Motion& motion = *tracker.motion();
  const OccupancyGrid* grid = parts_->map->surroundings().grid.get();
  const bool is_blind_scan = grid != nullptr && is_blind(scan, *grid);
  parts_->lasers.note(scan, is_blind_scan, motion.seconds());
  motion.set_blind(parts_->lasers.is_blind());
  if (!is_blind_scan) tracker.navigator()->scan(scan, motion.seconds(), motion.scene().neighbors);
}

bool Controller::forget(SenderId other) {
  Motion* motion = parts_->stages.tracker().motion();
  return motion != nullptr && motion->forget(other);
}

PathTime Controller::follow_path(std::chrono::nanoseconds now, std::chrono::nanoseconds start,
                                 std::chrono::nanoseconds length, double wait) {
  Rear* rear = parts_->stages.tracker().rear();
  require_option(rear != nullptr && wait > 0, "a path that waits needs a body, and a positive wait");
  const PathTicks path = rear->follow({start.count(), static_cast<double>(length.count()), wait}, now.count());
  return {std::chrono::duration<double, std::nano>(path.ticks), path.pace};
}

double Controller::behind() const {
  const Rear* rear = parts_->stages.tracker().rear();
  return rear != nullptr ? rear->report().behind : 0;
}

std::uint64_t Controller::count(Verdict verdict) const { return parts_->counts.at(static_cast<std::size_t>(verdict)); }

double Controller::turn() const {
  const detail::Estimator& estimator = agent().estimator();
  return estimator.carries_rates() ? estimator.turn() : 0;
}

bool Controller::jammed() const { return parts_->stages.tracker().holdups().is_jammed; }

bool Controller::blocked() const { return parts_->stages.tracker().holdups().is_blocked; }

const Agent& Controller::agent() const { return parts_->stages.agent(); }

Agent& Controller::agent() { return parts_->stages.agent(); }

}  // namespace lento
