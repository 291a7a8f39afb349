#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agents/map/input_route.hpp"
#include "runtime/scenario/bodies.hpp"
#include "runtime/scenario/path_file.hpp"
#include "runtime/scenario/plan_parts.hpp"

namespace lento {
namespace {

double speed_of(const Plan& plan, const Checks& checks, const Destination& destination, const std::string& key) {
  constexpr double usual_part = 0.6;  // The rest is for those that have to go round a corner or one another.
  if (destination.speed) {
    checks.positive(key + ".speed", *destination.speed);
    return *destination.speed;
  }
  if (!plan.scenario.max_speed) checks.refuse(key, "it needs a speed", "add one such as speed: 0.3");
  double slowest = HUGE_VAL;
  for (AgentId agent = 0; agent < plan.graph().agents(); ++agent)
    slowest = std::min(slowest, abilities_of(plan, agent).max_speed);
  return usual_part * slowest / plan.step_length();
}

}  // namespace

void find_route(const Plan& plan, const Checks& checks, Phase& phase, const std::string& key,
                const PlannedPhase& planned) {
  const Value from = checks.value(key + ".input", phase.input);
  const Value to = checks.value(key + ".path.to", phase.destination.value().to);
  const double speed = speed_of(plan, checks, *phase.destination, key + ".path");
  phase.destination.reset();
  phase.path = {{.input = to}};
  if (plan.map) {
    const Flat start(from[0], from[1]);
    const double radius = plan.offsets_of(planned).topRows(2).colwise().norm().maxCoeff();
    const std::optional<std::vector<Flat>> corners = input_route(*plan.map, start, {to[0], to[1]}, radius);
    const Flat& middle = plan.map->surroundings().middle;
    for (const Flat& end : {start, Flat(to[0], to[1])}) {
      if (corners || (end - middle).cwiseAbs().maxCoeff() <= plan.map->reach()) continue;
      checks.refuse(
          key + ".path.to",
          fmt::format("[{}] is past the limit for routes round obstacles, {:.0f} from the first input on each axis",
                      fmt::join(end, ", "), std::floor(plan.map->reach())),
          "give the path as points, which may lie at any distance");
    }
    if (!corners)
      checks.refuse(
          key + ".path.to",
          fmt::format("there is no way for a body from [{}] to [{}]", fmt::join(from, ", "), fmt::join(to, ", ")),
          fmt::format("put both on the free floor, with gaps of {:.3g} between them", 2 * plan.map->passing()));
    phase.path.assign(corners->size(), {.input = from});
    for (std::size_t index = 0; index + 1 < corners->size(); ++index)
      std::ranges::copy((*corners)[index], phase.path[index].input.begin());
    phase.path.back().input = to;
  }
  time_by_speed(phase.path, phase, speed);
  phase.path_file = stored_path_name(phase.path);
}

}  // namespace lento
