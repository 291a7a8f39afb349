#pragma once

#include "runtime/scenario/field.hpp"

namespace lento {

/// Turns `network: FILE` into `network: {file: FILE}`.
void expand_network_shorthand(YamlValue& root);

/// Reads, lists or generates `scenario.network`.
void read_network_section(const Field& section, bool runs_here, Scenario& scenario);

}  // namespace lento
