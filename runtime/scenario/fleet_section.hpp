#pragma once

#include "runtime/scenario/field.hpp"

namespace lento {

[[nodiscard]] Fleet read_fleet_section(const Field& section);

/// The section that reads back as `fleet`.
[[nodiscard]] std::string fleet_yaml(const Fleet& fleet);

}  // namespace lento
