#include <algorithm>
#include <string>

#include "agents/message_view.hpp"
#include "agents/own_stages.hpp"

namespace lento::detail {
namespace {

bool is_shown(const Source& source) { return source.heard && !source.lost() && source.weight != 0; }

auto call_own(const char* what, const auto& call) {
  try {
    return call();
  } catch (const std::exception& error) {
    std::throw_with_nested(OwnCodeError(std::string("its ") + what + " threw: " + error.what()));
  } catch (...) {
    std::throw_with_nested(OwnCodeError(std::string("its ") + what + " threw"));
  }
}

/// With the axes of the value, so that a law can take every part alike.
Vector part_of(const Estimate& estimate, Me::Part part) {
  constexpr std::array members{&Estimate::value, &Estimate::rate, &Estimate::turn, &Estimate::way_left,
                               &Estimate::turn_left};
  const Vector& numbers = estimate.*members.at(static_cast<std::size_t>(part));
  Vector padded = Vector::Zero(estimate.value.size());
  padded.head(numbers.size()) = numbers;
  return padded;
}

bool agrees_with_all(const Me& me) {
  const auto agrees = [&](const Me::Source& source) {
    return std::copysign(1.0, source.weight) * source.state == me.state;
  };
  return (!me.leads || me.input == me.state) && std::ranges::all_of(me.sources, agrees);
}

}  // namespace

void OwnStages::restart() {
  rule_ = fresh_.rule;
  laws_.fill(fresh_.law);
}

Me OwnStages::view(const Links& links, const Estimator& estimator, Me::Part part) {
  sources_.clear();
  for (const Source& source : links.sources()) {
    if (!is_shown(source)) continue;
    const double weight = part == Me::Part::turn || part == Me::Part::turn_left ? source.strength() : source.weight;
    sources_.push_back({source.id, weight, part_of(estimator.heard(source), part), source.last.value(), source.kept});
  }
  const Vector input = links.leads() ? part_of(estimator.input(), part) : Vector::Zero(estimator.dimension());
  return {.agent = agent_,
          .state = part_of(estimator.own(), part),
          .leads = links.leads(),
          .gain = links.gain(),
          .input = input,
          .epoch = links.epoch(),
          .value = links.memory().value,
          .sources = sources_,
          .part = part,
          .time = tick_length_ * static_cast<double>(links.stepped_at()),
          .step = tick_length_ * static_cast<double>(step_ticks_)};
}

void OwnStages::choose(Links& links, const Estimator& estimator) {
  Me me = view(links, estimator, Me::Part::value);
  const std::span<const Me::Source> shown = me.sources;
  call_own("rule", [&] { rule_(me); });
  if (!std::isfinite(me.value)) throw OwnCodeError("its rule set a value that is not finite");
  links.set_value(me.value);
  // A follower needs some source, and with all of them it still passes the guard's signal on.
  takes_all_ =
      !links.leads() && std::none_of(shown.begin(), shown.end(), [](const Me::Source& one) { return one.wanted; });
  for (std::size_t slot = 0; slot < links.sources().size(); ++slot) links.preselect(slot, takes_all_);
  // By name, since the rule may have sorted them.
  for (const Me::Source& source : shown) {
    const std::optional<std::size_t> slot = source.wanted ? links.slot_of(source.agent) : std::nullopt;
    if (slot) links.preselect(*slot, true);
  }
}

Vector OwnStages::change_of(const Me& me) {
  // So a law that pushes by itself cannot set a formation moving or turning that no input moves or turns.
  if (me.part != Me::Part::value && agrees_with_all(me)) return Vector::Zero(me.state.size());
  Vector change = call_own("law", [&] { return laws_.at(static_cast<std::size_t>(me.part))(me); });
  if (change.size() != me.state.size())
    throw OwnCodeError("its law returned " + std::to_string(change.size()) + " axes for a state of " +
                       std::to_string(me.state.size()));
  if (!is_usable_state(me.state + change)) throw OwnCodeError("its law made the state not finite");
  return change;
}

Estimate OwnStages::change_of(const Links& links, const Estimator& estimator) {
  const auto ask = [&](Me::Part part) { return change_of(view(links, estimator, part)); };
  if (!estimator.carries_rates()) return {ask(Me::Part::value)};
  return {ask(Me::Part::value), ask(Me::Part::rate), ask(Me::Part::turn).head<2>(), ask(Me::Part::way_left),
          ask(Me::Part::turn_left).head<1>()};
}

}  // namespace lento::detail
