#pragma once

#include <string>

#include <lento/runtime/network/network.hpp>

namespace lento {

/// An edge table that reads back as exactly this network. An agent without links gets a weightless row to itself.
[[nodiscard]] std::string links_csv(const Network& network);

/// What `read_positions` reads.
[[nodiscard]] std::string positions_csv(const Network& network);

}  // namespace lento
