#pragma once

#include "runtime/scenario/field.hpp"
#include <lento/runtime/network/builder.hpp>

namespace lento {

/// Turns `network: FILE` into `network: {file: FILE}`.
void expand_network_shorthand(YamlValue& root);

/// Reads, lists or generates `scenario.network`, unless it is `given`.
void read_network_section(const Field& section, bool runs_here, Scenario& scenario, const LoadedNetwork* given);

}  // namespace lento
