#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "agents/motion/motion.hpp"
#include "agents/rules/rule.hpp"
#include <lento/agents/controller.hpp>

namespace lento {
namespace {

void require_option(bool holds, const char* rule) {
  if (!holds) throw std::invalid_argument(std::string("lento::Controller: ") + rule);
}

struct ListedSources {
  explicit ListedSources(const ControllerOptions& options) {
    for (const ControllerOptions::Link& link : options.sources) {
      require_option(link.source != options.id && std::find(ids.begin(), ids.end(), link.source) == ids.end(),
                     "each source needs an id of its own, other than the agent's");
      require_option(link.weight != 0 && std::isfinite(link.weight),
                     "each source needs a finite weight other than zero");
      ids.push_back(link.source);
      weights.push_back(link.weight);
    }
  }

  std::vector<SenderId> ids;
  std::vector<double> weights;
};

Agent agent_for(const ControllerOptions& options) {
  require_option(options.period.count() > 0 && options.timeout >= options.period,
                 "the period must be positive, and the timeout at least as long");
  AgentSettings rules = options.rules;
  rules.step = std::chrono::duration<double>(options.period).count();
  rules.timeout = options.timeout.count();
  rules.sources_change = options.range > 0;
  if (rules.sources_change) return {rules, {}, options.state, options.offset};
  const ListedSources listed(options);
  return {rules, listed.weights, options.state, options.offset, listed.ids};
}

MotionLimits limits_for(const ControllerOptions& options, double period_seconds) {
  MotionLimits limits{options.range,           options.max_speed * period_seconds,
                      options.spacing,         options.period.count(),
                      options.timeout.count(), 0,
                      options.most_neighbors};
  limits.hearing = limits.hearing_with_crashes();
  limits.is_reach_unknown = true;
  require_option(options.range >= 0 && options.max_speed >= 0 && options.spacing >= 0 &&
                     std::isfinite(options.max_speed + options.spacing),
                 "range, max_speed and spacing must not be negative");
  require_option(options.spacing == 0 || options.max_speed > 0, "spacing needs max_speed");
  require_option(!limits.has_positions() || (options.state.size() >= 2 && options.state.size() <= max_position_axes &&
                                             options.most_neighbors > 0),
                 "range and spacing need a state of 2 or 3 axes, and room for neighbors");
  require_option(options.range == 0 || !rule_of(options.rules.selection).needs_fixed_network,
                 "that selection needs fixed links; with a range, use lag or probe");
  return limits;
}

}  // namespace

Controller::Controller(const ControllerOptions& options)
    : id_(options.id),
      period_seconds_(std::chrono::duration<double>(options.period).count()),
      agent_(agent_for(options)) {
  const MotionLimits limits = limits_for(options, period_seconds_);
  if (!limits.has_positions() && limits.max_step == 0) return;
  const ListedSources listed(options);
  motion_.emplace_back(limits, listed.ids, listed.weights, options.sources.empty()).reserve(agent_);
}

Controller::Controller(const Controller& other) = default;
Controller::Controller(Controller&& other) noexcept = default;
Controller& Controller::operator=(const Controller& other) = default;
Controller& Controller::operator=(Controller&& other) noexcept = default;
Controller::~Controller() = default;

Verdict Controller::judge(std::span<const std::byte> bytes) {
  SenderId sender = 0;
  Message message;
  if (const Verdict verdict = decode(bytes, sender, message); verdict != Verdict::accepted) return verdict;
  const auto verdict_of = [](bool is_new) { return is_new ? Verdict::accepted : Verdict::stale; };
  if (motion_.empty() || !motion_[0].limits().has_positions()) {
    const std::optional<std::size_t> slot = agent_.slot_of(sender);
    if (!slot) return Verdict::unknown_sender;
    return message.state.size() == agent_.dimension() ? verdict_of(agent_.receive(*slot, message)) : Verdict::foreign;
  }
  if (sender == id_) return Verdict::unknown_sender;
  if (message.position.size() != agent_.dimension()) return Verdict::foreign;
  detail::Motion& motion = motion_[0];
  const std::optional<double> link = motion.link_from(agent_, sender, (message.position - agent_.state()).norm());
  const std::optional<bool> is_new = motion.receive(agent_, sender, message, link);
  return is_new ? verdict_of(*is_new) : Verdict::unknown_sender;
}

Verdict Controller::receive(std::span<const std::byte> bytes) {
  const Verdict verdict = judge(bytes);
  ++counts_.at(static_cast<std::size_t>(verdict));
  return verdict;
}

const Command& Controller::command(const Vector& change) {
  return command_ = {agent_.state(), change / period_seconds_,
                     encode(id_, motion_.empty() ? agent_.message() : motion_[0].message(agent_))};
}

const Command& Controller::step(std::chrono::nanoseconds now) {
  if (!motion_.empty()) return command(motion_[0].step(agent_, now.count(), nullptr));
  const Vector before = agent_.state();
  agent_.step(now.count());
  return command(agent_.state() - before);
}

const Command& Controller::step(std::chrono::nanoseconds now, const Vector& measured) {
  return command(motion_.empty() ? agent_.step(now.count(), measured)
                                 : motion_[0].step(agent_, now.count(), &measured));
}

bool Controller::jammed() const { return !motion_.empty() && motion_[0].is_jammed(); }

}  // namespace lento
