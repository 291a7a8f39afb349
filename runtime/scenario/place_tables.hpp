#pragma once

#include "runtime/scenario/field.hpp"

/// Starts and offsets that a scenario takes from a table.
namespace lento {

/// Whether a setting that could be a value names a file instead. Throws InputError if there is no such file.
[[nodiscard]] bool names_table(const Field& field);

/// After the other keys and the network.
void read_place_tables(const Field& top, Scenario& scenario);

}  // namespace lento
