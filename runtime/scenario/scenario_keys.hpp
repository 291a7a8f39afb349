#pragma once

#include "runtime/scenario/keys.hpp"

namespace lento {

[[nodiscard]] const Keys<Phase>& phase_keys();
[[nodiscard]] Key<Scenario> fleet_key();
[[nodiscard]] Key<Scenario> faults_key();

/// All but `network`, which is read after the seed, and stored as a file. `phases` are written for the scenario's
/// own, since more may have been added while it ran.
[[nodiscard]] Keys<Scenario> scenario_keys(std::span<const Phase> phases = {});

/// YAML that reads back as this scenario from a run folder.
[[nodiscard]] std::string scenario_yaml(const Scenario& scenario, std::span<const Phase> phases);

/// Keys that are left out are as in `inherited`, if that has a body.
[[nodiscard]] Body read_body(const Field& field, const std::optional<Body>& inherited);
[[nodiscard]] std::string body_yaml(const Body& body);

template <class Owner>
[[nodiscard]] Key<Owner> body_key(std::optional<Body> Owner::*body) {
  return {"body", [=](const Field& field, Owner& owner) { owner.*body = read_body(field, owner.*body); },
          [=](const Owner& owner) { return owner.*body ? Yaml(body_yaml(*(owner.*body))) : Yaml(); }};
}

}  // namespace lento
