#include <algorithm>
#include <stdexcept>

#include <lento/agents/controller.hpp>

namespace lento {
namespace {

Agent agent_for(const ControllerOptions& options) {
  if (options.period.count() <= 0 || options.timeout < options.period)
    throw std::invalid_argument("lento::Controller: the period must be positive, and the timeout at least as long");
  Rules rules = options.rules;
  rules.step = std::chrono::duration<double>(options.period).count();
  rules.timeout = options.timeout.count();
  std::vector<double> weights;
  std::vector<SenderId> ids;
  for (const ControllerOptions::Link& link : options.sources) {
    if (link.source == options.id || std::find(ids.begin(), ids.end(), link.source) != ids.end())
      throw std::invalid_argument("lento::Controller: each source needs an id of its own, other than the agent's");
    weights.push_back(link.weight);
    ids.push_back(link.source);
  }
  return {rules, weights, options.state, options.offset, ids};
}

}  // namespace

Controller::Controller(const ControllerOptions& options)
    : id_(options.id),
      period_seconds_(std::chrono::duration<double>(options.period).count()),
      agent_(agent_for(options)) {}

Verdict Controller::judge(std::span<const std::byte> bytes) {
  SenderId sender = 0;
  Message message;
  if (const Verdict verdict = decode(bytes, sender, message); verdict != Verdict::accepted) return verdict;
  const std::optional<std::size_t> slot = agent_.slot_of(sender);
  if (!slot) return Verdict::unknown_sender;
  if (message.state.size() != agent_.dimension()) return Verdict::foreign;
  return agent_.receive(*slot, message) ? Verdict::accepted : Verdict::stale;
}

Verdict Controller::receive(std::span<const std::byte> bytes) {
  const Verdict verdict = judge(bytes);
  ++counts_.at(static_cast<std::size_t>(verdict));
  return verdict;
}

const Command& Controller::command(const Vector& change) {
  return command_ = {agent_.state(), change / period_seconds_, encode(id_, agent_.message())};
}

const Command& Controller::step(std::chrono::nanoseconds now) {
  const Vector before = agent_.state();
  agent_.step(now.count());
  return command(agent_.state() - before);
}

const Command& Controller::step(std::chrono::nanoseconds now, const Vector& measured) {
  return command(agent_.step(now.count(), measured));
}

}  // namespace lento
