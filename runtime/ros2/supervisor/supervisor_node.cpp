#include <utility>

#include "runtime/ros2/fleet/goal_sender.hpp"
#include "runtime/ros2/supervisor/supervisor_node.hpp"

namespace lento::ros2 {

SupervisorNode::SupervisorNode(const FleetPlan& fleet, const std::filesystem::path& folder, Transport& transport,
                               const Notify& notify)
    : fleet_(fleet),
      plan_(fleet.plan),
      transport_(transport),
      notify_(notify),
      announce_(notify),
      latch_(fleet, transport, notify),
      status_(fleet, transport),
      commands_(text_topic(transport, fleet.shared_topic("command"), Direction::read, Delivery::queued)),
      heartbeats_(text_topic(transport, fleet.shared_topic("heartbeat"), Direction::write, Delivery::newest)),
      heard_heartbeats_(text_topic(transport, fleet.shared_topic("heartbeat"), Direction::read, Delivery::newest)),
      recorder_(fleet, folder, transport, notify) {
  if (fleet.follows_a_pose()) followed_.emplace(fleet, transport);
  sight_.states = plan_.initial;
  for (AgentId agent = 0; agent < plan_.graph().agents(); ++agent) {
    const RobotTopics topics = fleet.topics_of(agent);
    const std::string links = fleet.first_links(agent);
    robots_.push_back({packet_topic(transport, topics.message, Direction::read),
                       text_topic(transport, topics.links, Direction::read, Delivery::newest), links.size()});
    if (!topics.news.empty()) robots_.back().news = packet_topic(transport, topics.news, Direction::read);
    sight_.robots.push_back({.links = links});
    sight_.states.col(agent) = position_of(fleet.robot(agent).origin.value_or(Pose{})).head(plan_.dimension);
  }
  if (plan_.scenario.body) sight_.estimates = sight_.states - plan_.offsets;
  chore_ = transport.repeat([this] { work_off_backlog(); });
}

std::optional<Message> SupervisorNode::newest_message_of(AgentId agent) {
  const auto take_from = [&](Topic& topic) {
    const auto bytes = topic.take<Bytes>();
    return bytes ? fleet_.message_from(agent, *bytes) : std::nullopt;
  };
  Robot& robot = robots_[agent];
  const std::optional<Message> message = take_from(robot.message);
  const std::optional<Message> news = robot.news ? take_from(*robot.news) : std::nullopt;
  return news && (!message || news->header.sent_at > message->header.sent_at) ? news : message;
}

void SupervisorNode::listen_to(AgentId agent) {
  Robot& robot = robots_[agent];
  FleetSight::Robot& seen = sight_.robots[agent];
  if (const std::optional<Message> message = newest_message_of(agent)) {
    sight_.states.col(agent) = fleet_.position_in(*message, agent);
    if (message->body) sight_.estimates.col(agent) = message->state;
    if (message->body && message->body->rear.path_start <= static_cast<double>(message->header.sent_at))
      sight_.path_start = std::max(sight_.path_start, message->body->rear.path_start);
    if (leaves_epochs(sight_.highest_epoch, message->header.epoch))
      sight_.highest_epoch = std::max(sight_.highest_epoch, message->header.epoch);
    robot.heard_at = sight_.steady;
    robot.clock_ahead = message->header.sent_at - transport_.steady();
    first_heard_at_ = first_heard_at_.value_or(sight_.steady);
  }
  seen.is_located = robot.heard_at.has_value();
  seen.is_running = robot.heard_at && sight_.steady - *robot.heard_at <= fleet_.timeout_nanoseconds();
  const auto links = robot.links.take<std::string>();
  const std::string marks{jammed_mark, blocked_mark};
  if (links && std::min(links->find_first_of(marks), links->size()) == robot.possible_sources) seen.links = *links;
}

std::vector<std::string> SupervisorNode::take_commands() {
  std::vector<std::string> commands;
  std::vector<Word> words;
  while (auto text = commands_.take<std::string>()) {
    if (const std::optional<Word> word = word_in(*text, commands_.sent_at())) {
      words.push_back(*word);
    } else if (first_tick_ || !text->starts_with(goto_word)) {  // Its sender repeats it, for as long as it still cares.
      commands.push_back(std::move(*text));
    }
  }
  latch_.listen(std::move(words));
  sight_.is_stopped = latch_.is_stopped();
  return commands;
}

std::string SupervisorNode::reason_to_wait() const {
  if (latch_.is_stopped()) return latch_.reason();
  // Its phases begin anew, so a start that was meant for an earlier supervisor is none for it.
  const bool is_new = plan_.scenario.ros2.supervised && !latch_.was_told_to_start();
  return is_new ? "this supervisor is new, and the robots stand until it is started with --start" : "";
}

bool SupervisorNode::may_begin() {
  constexpr Nanoseconds patience = 5 * one_second;
  std::vector<std::string> missing;
  for (AgentId agent = 0; agent < robots_.size(); ++agent) {
    if (!robots_[agent].heard_at) missing.push_back(plan_.network().names[agent]);
  }
  if (!missing.empty() && (!first_heard_at_ || sight_.steady - *first_heard_at_ <= patience)) {
    announce_(Level::info, "waiting for the robots");
    return false;
  }
  if (!plan_.scenario.ros2.supervised || reason_to_wait().empty()) return true;
  announce_(missing.empty() ? Level::info : Level::warning,
            reason_to_wait() + (missing.empty() ? "" : "; not heard: " + list_some(missing)));
  return false;
}

void SupervisorNode::follow_fleet_time() {
  std::vector<Nanoseconds> aheads;
  for (AgentId agent = 0; agent < robots_.size(); ++agent) {
    if (sight_.robots[agent].is_running) aheads.push_back(robots_[agent].clock_ahead);
  }
  if (!aheads.empty()) {
    std::sort(aheads.begin(), aheads.end());
    const Nanoseconds median = aheads[aheads.size() / 2];
    // A little is a message's delay. More means that the robots have taken their time from another clock.
    const Nanoseconds change = median - fleet_ahead_.value_or(median);
    const bool is_leap = std::abs(change) > fleet_.timeout_nanoseconds();
    if (is_leap || change >= 0) fleet_ahead_ = median;
    if (is_leap && first_tick_) sight_.leaps += change;
  }
  sight_.fleet_time = sight_.steady + fleet_ahead_.value_or(0) - sight_.leaps;
}

void SupervisorNode::beat() {
  if (name_.empty()) name_ = std::to_string(sight_.fleet_time);
  if (const auto name = heard_heartbeats_.take<std::string>(); name && *name != name_) rival_heard_at_ = sight_.steady;
  sight_.has_rival = rival_heard_at_ && sight_.steady - *rival_heard_at_ <= fleet_.brisk_timeout_nanoseconds();
  heartbeats_.write(name_);
}

void SupervisorNode::hand_over(const std::vector<std::string>& commands) {
  constexpr std::size_t most_waiting = 1000;  // Beyond that the log leaves steps out.
  const std::lock_guard lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  if (backlog_.sights.size() == most_waiting) backlog_.sights.pop_back();
  backlog_.sights.push_back(sight_);
  for (const std::string& command : commands) {
    if (backlog_.commands.size() == most_waiting) backlog_.commands.pop_back();
    backlog_.commands.push_back(command);
  }
}

void SupervisorNode::work_off_backlog() {
  std::unique_lock lock(mutex_);
  if (failure_) return;
  Backlog backlog = std::exchange(backlog_, {});
  lock.unlock();
  try {
    for (const FleetSight& sight : backlog.sights) {
      // With the last sight, so that no command is dated before it came.
      if (&sight == &backlog.sights.back()) {
        for (std::string& command : backlog.commands) recorder_.take_command(std::move(command));
      }
      recorder_.take(sight);
    }
  } catch (...) {
    lock.lock();
    failure_ = std::current_exception();
  }
}

bool SupervisorNode::cycle(std::int64_t tick) {
  sight_.steady = transport_.steady();
  for (AgentId agent = 0; agent < robots_.size(); ++agent) listen_to(agent);
  const std::vector<std::string> commands = take_commands();
  if (followed_) {
    if (latch_.is_waived()) followed_->trust_again();
    followed_->listen(sight_.steady);
    sight_.followed = followed_->pose(sight_.steady);
  }
  follow_fleet_time();
  if (!first_tick_ && may_begin()) first_tick_ = tick;
  if (first_tick_) {
    sight_.step = std::min(tick - *first_tick_, plan_.steps);
    beat();
  }
  const std::string reason = reason_to_wait();
  status_.tell({.state = reason.empty() ? NodeStatus::State::driving : NodeStatus::State::standing,
                .message = reason.empty() ? "it is started" : reason},
               latch_);
  hand_over(commands);
  return sight_.step != plan_.steps;
}

void SupervisorNode::check_health() {
  for (Robot& robot : robots_) robot.message.check_health(notify_);
}

Summary SupervisorNode::finish() {
  chore_.reset();
  work_off_backlog();
  if (failure_) std::rethrow_exception(failure_);
  return recorder_.finish(sight_.step == plan_.steps ? Status::done : Status::interrupted);
}

}  // namespace lento::ros2
