#include "runtime/scenario/scenario_keys.hpp"

namespace lento {
namespace {

FaultEvent read_event(const Field& field) {
  field.allow_keys({"at", "crash", "restart", "cut", "mend", "stuck", "lie", "state", "value"});
  FaultEvent event;
  field.required("at", "10").read(event.at);
  std::size_t kinds = 0;
  for (const FaultKind kind :
       {FaultKind::crash, FaultKind::restart, FaultKind::cut, FaultKind::mend, FaultKind::stuck, FaultKind::lie}) {
    const std::optional<Field> subject = field.optional(name_of(kind));
    if (!subject) continue;
    ++kinds;
    const auto names = subject->as<std::vector<std::string>>();
    if (names.size() != (concerns_link(kind) ? 2 : 1))
      subject->refuse(fmt::format("{} agents are named", names.size()),
                      concerns_link(kind) ? "name the link as [source, target]" : "name one agent to an event");
    event = {event.at, kind, names[0], concerns_link(kind) ? names[1] : ""};
  }
  if (kinds != 1)
    field.refuse(fmt::format("the event does {} things", kinds),
                 "give it one of crash, restart, cut, mend, stuck and lie");
  field.read_key("state", event.state);
  field.read_key("value", event.value);
  return event;
}

void read_events(const Field& events, Faults& faults) {
  for (const Field& event : events.entries()) faults.events.push_back(read_event(event));
}

Yaml events_yaml(const Faults& faults) {
  std::string text = faults.events.empty() ? "[]" : "";
  for (const FaultEvent& event : faults.events) {
    text +=
        fmt::format("\n- {{at: {}, {}: {}", event.at, name_of(event.kind),
                    concerns_link(event.kind) ? yaml_of(std::array{event.agent, event.target}) : yaml_of(event.agent));
    if (!event.state.empty()) text += ", state: " + yaml_of(event.state);
    if (event.value) text += ", value: " + yaml_of(*event.value);
    text += '}';
  }
  return text;
}

void read_delay(const Field& delay, Faults& faults) {
  const std::vector<Field> ends = delay.entries();
  if (ends.empty() || ends.size() > 2)
    delay.refuse(fmt::format("{} numbers are no range", ends.size()), "write [least, most] in steps");
  ends.front().read(faults.radio.least_delay_steps);
  ends.back().read(faults.radio.most_delay_steps);
}

Yaml delay_yaml(const Faults& faults) {
  return yaml_of(std::array{faults.radio.least_delay_steps, faults.radio.most_delay_steps});
}

}  // namespace

Key<Scenario> faults_key() {
  const Keys<Noise> noise{key("link", &Noise::link), key("process", &Noise::process), key("input", &Noise::input)};
  return section("faults", &Scenario::faults,
                 {key("loss", &Faults::radio, &Radio::loss),
                  {"delay", read_delay, delay_yaml},
                  key("skip", &Faults::radio, &Radio::skip),
                  sparse(section("noise", &Faults::noise, noise, Layout::line)),
                  sparse(key("quantum", &Faults::quantum)),
                  {"events", read_events, events_yaml}});
}

}  // namespace lento
