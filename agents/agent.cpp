#include <cmath>

#include "agents/message_view.hpp"
#include "agents/require.hpp"
#include "agents/rules/rule.hpp"
#include <lento/agents/agent.hpp>

namespace lento {

Agent::Agent(const AgentSettings& settings, std::span<const double> weights, const Vector& state, const Vector& offset,
             std::span<const SenderId> ids)
    : links_(settings, weights, ids), estimator_(state, offset, weights.size()) {}

void Agent::assign(const Role& role) {
  const auto fits_if_given = [&](const Vector& vector) { return vector.size() == 0 || estimator_.fits(vector); };
  const bool fits = estimator_.fits(role.input) && fits_if_given(role.rate) && fits_if_given(role.destination);
  const double turn_left = role.destination_turn.value_or(role.turn) - role.turn;
  require_argument(role.gain == 0 || (role.gain > 0 && fits),
                   "lento::Agent: a leader needs a positive gain and a finite input that matches the state");
  require_argument(std::isfinite(role.turn + role.turn_rate + turn_left), "lento::Agent: the turn must be finite");
  const bool is_current = links_.assign(role.epoch, role.gain);
  if (!is_current || !leads()) return;
  const Vector way_left = role.destination.size() > 0 ? Vector(role.destination - role.input) : Vector();
  estimator_.set_input(
      {role.input, role.rate, Eigen::Vector2d(role.turn, role.turn_rate), way_left, Vector::Constant(1, turn_left)});
}

void Agent::reserve(std::size_t sources) {
  links_.reserve(sources);
  estimator_.reserve(links_.capacity());
}

bool Agent::receive(std::size_t slot, const Message& message) {
  require_argument(message.state.size() == dimension(),
                   "lento::Agent: a message's state must match the agent's dimension");
  if (slot >= sources().size()) throw std::out_of_range("lento::Agent: there is no source in that slot");
  if (!links_.receive(slot, message.header)) return false;
  estimator_.hear(sources()[slot], axes_of(message.state), view_of(message).body);
  return true;
}

Vector Agent::decide(Ticks now) {
  links_.listen(now);
  links_.select(now);
  return links_.may_move(false) ? estimator_.change(links_).value : Vector::Zero(dimension());
}

void Agent::step(Ticks now) { move_to(state() + decide(now)); }

Vector Agent::step(Ticks now, const Vector& measured) {
  require_argument(estimator_.fits(measured), "lento::Agent: the measured state must be finite and match the state");
  move_to(measured);
  const Vector change = decide(now);
  return links_.may_move(true) ? change : Vector(Vector::Zero(dimension()));
}

bool Agent::held_back() const {
  const detail::RuleMemory& memory = links_.memory();
  if (links_.settings().selection == Selection::own) {
    const auto is_overruled = [](const Source& source) { return source.kept && !source.chosen; };
    return memory.support.reach != Reach::reached && std::ranges::any_of(sources(), is_overruled);
  }
  return memory.may_prune && memory.status == TempoStatus::stopped && memory.support.reach != Reach::reached;
}

std::optional<double> Agent::tempo(std::size_t slot) const {
  if (slot >= sources().size()) throw std::out_of_range("lento::Agent: there is no source in that slot");
  const Source& source = sources()[slot];
  if (!source.heard || source.lost()) return std::nullopt;
  return rule_of(links_.settings().selection).tempo(links_.memory().compared, source);
}

}  // namespace lento
