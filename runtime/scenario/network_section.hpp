#pragma once

#include <filesystem>

#include "runtime/scenario/field.hpp"

namespace lento {

/// Turns `network: FILE` into `network: {file: FILE}`.
void expand_network_shorthand(YamlValue& root);

/// Reads, lists or generates `scenario.network`. Relative paths in a file start at `folder`.
void read_network_section(const Field& section, const std::filesystem::path& folder, bool runs_here,
                          Scenario& scenario);

}  // namespace lento
