#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include <fmt/format.h>

#include "runtime/analysis/export/export.hpp"
#include "runtime/analysis/export/foxglove_scene.hpp"
#include "runtime/analysis/export/json_schema.hpp"
#include "runtime/analysis/export/mcap_writer.hpp"
#include "runtime/log/files.hpp"
#include "runtime/log/json_text.hpp"
#include "runtime/scenario/plan_parts.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento {
namespace {

std::string states_schema(int dimension) {
  std::string agent = property("name", "string");
  for (int axis = 0; axis < dimension; ++axis) agent += ',' + property(fmt::format("x{}", axis), "number");
  return object_schema(
      fmt::format(R"({},"agents":{{"type":"array","items":{}}})", property("time", "number"), object_schema(agent)));
}

std::string link_schema(std::string_view properties) {
  return object_schema(fmt::format("{},{},{},{}", property("time", "number"), property("source", "string"),
                                   property("target", "string"), properties));
}

std::string event_schema() {
  std::string properties = property("time", "number");
  for (const char* name : {"event", "agent", "source", "target", "message"})
    properties += ',' + property(name, "string");
  for (const char* name : {"leaders", "agents"})
    properties += fmt::format(R"(,"{}":{{"type":"array","items":{{"type":"string"}}}})", name);
  return object_schema(properties);
}

std::string frame_json(const Frame& frame, std::span<const std::string> names, int dimension) {
  std::string json = fmt::format(R"({{"time":{},"agents":[)", frame.time);
  auto state = frame.states.begin();
  for (const std::string& name : names) {
    json.append(R"({"name":)").append(name);
    for (int axis = 0; axis < dimension; ++axis)
      fmt::format_to(std::back_inserter(json), R"(,"x{}":{})", axis, *state++);
    json += "},";
  }
  json.back() = ']';
  return json + '}';
}

std::string obstacles_schema() {
  std::string line;
  for (const char* name : {"from_x", "from_y", "to_x", "to_y", "radius"})
    line += (line.empty() ? "" : ",") + property(name, "number");
  return object_schema(fmt::format(
      R"("obstacles":{{"type":"array","items":{0}}},"arena":{{"type":"array","items":{0}}})", object_schema(line)));
}

std::string lines_json(const std::vector<Obstacle>& obstacles) {
  std::string json;
  for (const Obstacle& one : obstacles) {
    json += fmt::format(R"({}{{"from_x":{},"from_y":{},"to_x":{},"to_y":{},"radius":{}}})", json.empty() ? "" : ",",
                        one.from.x(), one.from.y(), one.to.x(), one.to.y(), one.radius);
  }
  return '[' + json + ']';
}

struct TimedJson {
  double time = 0;
  std::string json;
};

/// One log as a topic.
struct Feed {
  McapWriter::ChannelId channel = 0;
  std::function<std::optional<TimedJson>()> read;
  std::optional<TimedJson> next = read();

  [[nodiscard]] double next_time() const { return next ? next->time : std::numeric_limits<double>::infinity(); }
};

/// Where each agent should be, at the times of the states. Leaders that disagree give no places.
std::optional<TimedJson> next_places(const RunFolder& run, StatesReader& states, std::span<const std::string> names) {
  for (Frame frame; states.next(frame);) {
    const PlannedPhase& phase = run.plan.phases[run.phase_at(frame.time)];
    const auto places = agreed_resting_states(run.plan, run.held_at(phase, frame.time));
    if (!places) continue;
    frame.states.assign(places->data(), places->data() + places->size());
    return TimedJson{frame.time, frame_json(frame, names, run.plan.dimension)};
  }
  return std::nullopt;
}

std::optional<TimedJson> next_scene(FoxgloveScene& scene, StatesReader& states) {
  for (Frame frame; states.next(frame);) {
    if (std::optional<std::string> update = scene.update(frame)) return TimedJson{frame.time, std::move(*update)};
  }
  return std::nullopt;
}

/// They have a topic of their own, since Foxglove goes back only to each topic's last message when it seeks.
void write_obstacles(const Scenario& scenario, const FoxgloveScene& scene, McapWriter& writer) {
  if (!has_surroundings(scenario)) return;
  const auto plain = writer.add_channel("/obstacles", "lento.Obstacles", obstacles_schema());
  const auto drawn = writer.add_channel("/scene/surroundings", "foxglove.SceneUpdate", FoxgloveScene::schema());
  writer.write(plain, 0,
               fmt::format(R"({{"obstacles":{},"arena":{}}})", lines_json(obstacles_of(scenario, Known::either)),
                           lines_json(sides_of(scenario))));
  writer.write(drawn, 0, scene.surroundings());
}

}  // namespace

void export_mcap(const RunFolder& run, std::ostream& out) {
  const Network& network = run.plan.network();
  std::vector<std::string> names(network.names.size());
  std::transform(network.names.begin(), network.names.end(), names.begin(), json_text);
  StatesReader states = run.states();
  LinkRecordReader links(run.path / files::links, network);
  LinkRecordReader tempos(run.path / files::tempo, network);
  EventReader events(run.path);

  const auto read_link = [&](LinkRecordReader& reader, auto value_json) -> std::optional<TimedJson> {
    const std::optional<LinkRecord> row = reader.next();
    if (!row) return std::nullopt;
    const Link& link = network.graph.links()[row->link];
    return TimedJson{row->time, fmt::format(R"({{"time":{},"source":{},"target":{},{}}})", row->time,
                                            names[link.source], names[link.target], value_json(*row))};
  };
  const auto read_event = [&]() -> std::optional<TimedJson> {
    const std::optional<Event> event = events.next();
    return event ? std::optional(TimedJson{event->time, event_json(*event)}) : std::nullopt;
  };
  const auto read_frame = [&, frame = Frame()]() mutable -> std::optional<TimedJson> {
    return states.next(frame) ? std::optional(TimedJson{frame.time, frame_json(frame, names, run.plan.dimension)})
                              : std::nullopt;
  };
  const auto active_json = [](const LinkRecord& row) {
    return fmt::format(R"("active":{},"exists":{})", row.value != 0, row.exists);
  };
  // JSON has no infinity.
  const auto tempo_json = [](const LinkRecord& row) {
    return fmt::format(R"("tempo":{})", std::fmin(row.value, std::numeric_limits<double>::max()));
  };

  McapWriter writer(out);
  std::vector feeds{
      Feed{writer.add_channel("/states", "lento.States", states_schema(run.plan.dimension)), read_frame},
      Feed{writer.add_channel("/events", "lento.Event", event_schema()), read_event},
      Feed{writer.add_channel("/links", "lento.LinkChange",
                              link_schema(property("active", "boolean") + ',' + property("exists", "boolean"))),
           [&] { return read_link(links, active_json); }},
      Feed{writer.add_channel("/tempo", "lento.Tempo", link_schema(property("tempo", "number"))),
           [&] { return read_link(tempos, tempo_json); }}};
  StatesReader times = run.states();
  if (run.plan.scenario.body) {
    feeds.push_back({writer.add_channel("/places", "lento.Places", states_schema(run.plan.dimension)),
                     [&] { return next_places(run, times, names); }});
  }
  FoxgloveScene scene(run);
  StatesReader scene_states = run.states();
  if (run.is_in_space()) {
    feeds.push_back({writer.add_channel("/scene/agents", "foxglove.SceneUpdate", FoxgloveScene::schema()),
                     [&] { return next_scene(scene, scene_states); }});
  }
  write_obstacles(run.plan.scenario, scene, writer);
  while (out) {
    Feed& feed = *std::min_element(feeds.begin(), feeds.end(), [](const Feed& left, const Feed& right) {
      return left.next_time() < right.next_time();
    });
    if (!feed.next) break;
    constexpr double latest_nanoseconds = 1.8e19;
    writer.write(feed.channel,
                 static_cast<std::uint64_t>(std::clamp(std::round(feed.next->time * 1e9), 0.0, latest_nanoseconds)),
                 feed.next->json);
    feed.next = feed.read();
  }
  writer.finish();
}

}  // namespace lento
