#include <sstream>

#include <cereal/archives/portable_binary.hpp>
#include <cereal/types/common.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>

#include "runtime/actors/cluster/codec.hpp"

// In this namespace only cereal finds them. In lento's, CAF would too, and use them instead of `inspect`.
namespace cereal {

// The structured bindings stop compiling when a field is added and forgotten here.
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define LENTO_FIELDS(Type, ...)                          \
  template <class Archive>                               \
  void serialize(Archive& archive, lento::Type& value) { \
    auto& [__VA_ARGS__] = value;                         \
    archive(__VA_ARGS__);                                \
  }

LENTO_FIELDS(AgentSettings, dynamics, selection, tree, step, self_weight, epsilon, timeout, sources_change)
LENTO_FIELDS(Abilities, max_speed, max_acceleration, delay_steps, pose_error, max_turn, rest_radius, most_pose_steps,
             repeats, settling_steps, steps_in_second, has_wheels, reverses, facing)
LENTO_FIELDS(MotionLimits, range, max_step, spacing, step_ticks, blind_ticks, radio, most_neighbors, has_bodies,
             longest_claim, own, height_scale, oldest_ticks, opening_ticks)
LENTO_FIELDS(Sending, every, within)
LENTO_FIELDS(Radio, loss, skip, least_delay_steps, most_delay_steps)
LENTO_FIELDS(PlannedLeader, agent, input, on_path)
LENTO_FIELDS(PlannedWaypoint, steps, input, turn)
LENTO_FIELDS(PlannedPhase, at, gain, leaders, reselect, path, turn, offsets, has_own_offsets, wait)
LENTO_FIELDS(PlannedEvent, at, kind, agent, link, source, state, number)
LENTO_FIELDS(Noise, link, process, input)
LENTO_FIELDS(SwitchTimes, starts, repeat)
LENTO_FIELDS(ScheduledWeight, entry, slot, weight)
LENTO_FIELDS(SteppedPlant, coupling, forward, feedback)
LENTO_FIELDS(RunSettings, rules, timing, radio, seed, dimension, steps, block_steps, period_nanoseconds, motion,
             links_anyone, repeat, law, map, unmapped, plant, noise, quantum, switch_times, step_length, sending)
LENTO_FIELDS(Obstacle, from, to, radius)
LENTO_FIELDS(Arena, min, max)
LENTO_FIELDS(Surroundings, obstacles, arena, spacing, pose_error, grid, middle)
LENTO_FIELDS(OccupancyGrid, width, blocked, resolution, origin, yaw)
LENTO_FIELDS(Location, process, index)
LENTO_FIELDS(AgentSetup, id, first_link, sources, weights, state, offset, events, records_tempo, abilities, heading,
             turn, sight, scheduled_weights)
LENTO_FIELDS(Endpoint, host, port)
LENTO_FIELDS(Peer, process, endpoint)
LENTO_FIELDS(ProcessSetup, settings, process, processes, first_step, agents, listeners, peers)
LENTO_FIELDS(Timetable, orders)
LENTO_FIELDS(Grant, until, timetable, elapsed_nanoseconds, audiences)
LENTO_FIELDS(Audience, agent, senders, listeners)
LENTO_FIELDS(Dismissal, failure)
LENTO_FIELDS(Observation, agent, source, kind, step_in_block, number)
LENTO_FIELDS(Traffic, messages_sent, messages_heard, bytes_sent)
LENTO_FIELDS(LogBlock, first_step, states, observations, traffic)
LENTO_FIELDS(Join, protocol, name, endpoint)
LENTO_FIELDS(Failure, what, agent, step)
LENTO_FIELDS(PeerLost, process)
LENTO_FIELDS(Greeting, process)
LENTO_FIELDS(Batch, bytes)

#undef LENTO_FIELDS

template <class Archive, int Axes>
void serialize(Archive& archive, Eigen::Matrix<double, Axes, 1>& point) {
  for (double& axis : point) archive(axis);
}
void serialize(auto& archive, lento::SteppedPlant::Matrix& square) {
  std::int64_t axes = square.rows();
  archive(axes);
  square.conservativeResize(axes, axes);
  for (double& entry : square.reshaped()) archive(entry);
}
template <class Archive>
void save(Archive& archive, const std::shared_ptr<const lento::Map>& map) {
  archive(map ? std::optional(map->surroundings()) : std::nullopt);
}
template <class Archive>
void load(Archive& archive, std::shared_ptr<const lento::Map>& map) {
  std::optional<lento::Surroundings> surroundings;
  archive(surroundings);
  map = surroundings ? std::make_shared<const lento::Map>(*surroundings) : nullptr;
}
template <class Archive>
void save(Archive& archive, const std::shared_ptr<const lento::OccupancyGrid>& grid) {
  archive(grid ? std::optional(*grid) : std::nullopt);
}
template <class Archive>
void load(Archive& archive, std::shared_ptr<const lento::OccupancyGrid>& grid) {
  std::optional<lento::OccupancyGrid> cells;
  archive(cells);
  grid = cells ? std::make_shared<const lento::OccupancyGrid>(std::move(*cells)) : nullptr;
}
void serialize(auto& /*archive*/, lento::Ready& /*ready*/) {}
template <class Whole>
void serialize(auto& archive, lento::Piece<Whole>& piece) {
  archive(piece.bytes, piece.is_last);
}
void serialize(auto& archive, lento::Order& order) {
  archive(static_cast<lento::PlannedPhase&>(order), order.epoch, order.selected, order.prune_at, order.dealt_offsets,
          order.dealt_at);
}

}  // namespace cereal

namespace lento {

template <class Type>
std::string Codec<Type>::pack(const Type& message) {
  std::ostringstream bytes;
  cereal::PortableBinaryOutputArchive{bytes}(message);
  return std::move(bytes).str();
}

template <class Type>
void Codec<Type>::unpack(const std::string& bytes, Type& message) {
  std::istringstream stream(bytes);
  cereal::PortableBinaryInputArchive{stream}(message);
}

template struct Codec<ProcessSetup>;
template struct Codec<Grant>;
template struct Codec<Dismissal>;
template struct Codec<LogBlock>;
template struct Codec<Join>;
template struct Codec<Ready>;
template struct Codec<Failure>;
template struct Codec<PeerLost>;
template struct Codec<Greeting>;
template struct Codec<Batch>;
template struct Codec<Piece<ProcessSetup>>;
template struct Codec<Piece<Grant>>;
template struct Codec<Piece<LogBlock>>;
template struct Codec<Piece<Batch>>;

}  // namespace lento
