// The JSON forms of the records, in one file because nlohmann-json is slow to compile.
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "runtime/base/limits.hpp"
#include "runtime/log/files.hpp"
#include "runtime/log/json_text.hpp"
#include <lento/runtime/log/records.hpp>
#include <lento/runtime/log/summary.hpp>

namespace lento {
namespace {

using Json = nlohmann::ordered_json;

std::string dumped(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

// Each lists a record's fields once, for writing and for reading.
void event_fields(auto& event, auto visit) {
  visit("agent", event.agent);
  visit("source", event.source);
  visit("target", event.target);
  visit("leaders", event.leaders);
  visit("message", event.message);
  visit("agents", event.agents);
}

void phase_fields(auto& phase, auto visit) {
  visit("at", phase.at);
  visit("until", phase.until);
  visit("leaders", phase.leaders);
  visit("links_kept", phase.links_kept);
  visit("eigenvalue_full", phase.eigenvalue_full);
  visit("eigenvalue_selected", phase.eigenvalue_selected);
  visit("lag_full", phase.lag_full);
  visit("lag_selected", phase.lag_selected);
  visit("settling_time", phase.settling_time);
  visit("can_settle", phase.can_settle);
  visit("settling_estimate_full", phase.settling_estimate_full);
  visit("settling_limit", phase.settling_limit);
  visit("link_changes_after_settling", phase.link_changes_after_settling);
  visit("final_error", phase.final_error);
  visit("held_back", phase.held_back);
  visit("without_evidence", phase.without_evidence);
  visit("crashed", phase.crashed);
  visit("cut_off", phase.cut_off);
  visit("crashed_agents", phase.crashed_agents);
  visit("cut_off_agents", phase.cut_off_agents);
  visit("jammed", phase.jammed);
  visit("blocked", phase.blocked);
  visit("waited", phase.waited);
  visit("peak_error", phase.peak_error);
  visit("steady_deviation", phase.steady_deviation);
  visit("notes", phase.notes);
}

void punctuality_fields(auto& live, auto visit) {
  visit("steps", live.steps);
  visit("overruns", live.overruns);
  visit("lateness_median_seconds", live.lateness_median_seconds);
  visit("lateness_p99_seconds", live.lateness_p99_seconds);
  visit("lateness_max_seconds", live.lateness_max_seconds);
}

void late_agent_fields(auto& late, auto visit) {
  visit("agent", late.agent);
  visit("at", late.at);
}

void run_fields(auto& summary, auto visit) {
  visit("processes", summary.processes);
  visit("agents", summary.agents);
  visit("links", summary.links);
  visit("end_time", summary.end_time);
  visit("closest_distance", summary.closest_distance);
  visit("closest_agents", summary.closest_agents);
  visit("closest_at", summary.closest_at);
  visit("warnings", summary.warnings);
  visit("unlocated", summary.unlocated);
}

void traffic_fields(auto& traffic, auto visit) {
  visit("messages_sent", traffic.messages_sent);
  visit("messages_heard", traffic.messages_heard);
  visit("bytes_sent", traffic.bytes_sent);
}

struct JsonWriter {
  Json& json;

  void operator()(const char* key, const auto& value) const { json[key] = value; }
  void operator()(const char* key, const std::optional<double>& value) const {
    json[key] = value ? Json(*value) : Json();
  }
};

struct JsonReader {
  const Json& json;

  [[nodiscard]] bool has(const char* key) const { return json.contains(key) && !json[key].is_null(); }
  void operator()(const char* key, auto& value) const {
    if (has(key)) json[key].get_to(value);
  }
  void operator()(const char* key, std::optional<double>& value) const {
    if (has(key)) value = json[key].get<double>();
  }
};

template <class Read>
auto read_json(std::string_view text, const Place& place, Read read) {
  try {
    return read(Json::parse(text, [&](int depth, Json::parse_event_t, Json&) {
      if (depth > static_cast<int>(limits::nesting))
        throw InputError(place, "the record is nested too deep", "restore the file as Lento wrote it");
      return true;
    }));
  } catch (const Json::exception& error) {
    throw InputError(place, fmt::format("{} is not a whole record ({})", in_quotes(text), error.id),
                     "restore the file as Lento wrote it");
  }
}

}  // namespace

std::string json_text(std::string_view text) { return dumped(Json(text), -1); }

std::string event_json(const Event& event) {
  Json json{{"time", event.time}, {"event", name_of(event.kind)}};
  event_fields(event, [&](const char* key, const auto& value) {
    if (!value.empty()) json[key] = value;
  });
  return dumped(json, -1);
}

Event parse_event(std::string_view json, const Place& place) {
  return read_json(json, place, [&](const Json& record) {
    Event event{.time = record.at("time").get<double>(),
                .kind = parse_choice<EventKind>(record.at("event").get<std::string>(), "event", place)};
    event_fields(event, JsonReader{record});
    return event;
  });
}

std::string summary_json(const Summary& summary) {
  Json json{{"format", files::format},
            {"version", LENTO_VERSION},
            {"status", name_of(summary.status)},
            {"has_range", summary.has_range}};
  if (!summary.failure.empty()) json["failure"] = summary.failure;
  if (summary.unit_of_time) json["unit_of_time"] = summary.unit_of_time == Dynamics::continuous ? "s" : "round";
  run_fields(summary, JsonWriter{json});
  if (summary.traffic) traffic_fields(*summary.traffic, JsonWriter{json});
  json["located_late"] = Json::array();
  for (const LateAgent& late : summary.located_late)
    late_agent_fields(late, JsonWriter{json["located_late"].emplace_back()});
  if (summary.live) punctuality_fields(*summary.live, JsonWriter{json["live"]});
  json["phases"] = Json::array();
  for (const PhaseSummary& phase : summary.phases) phase_fields(phase, JsonWriter{json["phases"].emplace_back()});
  return dumped(json, 2) + '\n';
}

Summary parse_summary(std::string_view json, const Place& place) {
  return read_json(json, place, [&](const Json& record) {
    constexpr int format_with_range = 2;  // Before the next, only the format told of a range.
    const Json& format = record.at("format");
    if (!format.is_number_integer() || format < 1 || format > files::format) {
      throw InputError(place, fmt::format("format {} is not one that this release reads", dumped(format, -1)),
                       "use a newer Lento");
    }
    Summary summary{
        .status = parse_choice<Status>(record.at("status").get<std::string>(), "status", place),
        .has_range = format > format_with_range ? record.at("has_range").get<bool>() : format == format_with_range};
    JsonReader{record}("failure", summary.failure);
    if (record.contains("unit_of_time"))
      summary.unit_of_time = record["unit_of_time"] == "s" ? Dynamics::continuous : Dynamics::discrete;
    run_fields(summary, JsonReader{record});
    if (record.contains("messages_sent")) traffic_fields(summary.traffic.emplace(), JsonReader{record});
    for (const Json& late : record.value("located_late", Json::array()))
      late_agent_fields(summary.located_late.emplace_back(), JsonReader{late});
    if (record.contains("live")) punctuality_fields(summary.live.emplace(), JsonReader{record["live"]});
    for (const Json& phase : record.at("phases")) phase_fields(summary.phases.emplace_back(), JsonReader{phase});
    return summary;
  });
}

}  // namespace lento
