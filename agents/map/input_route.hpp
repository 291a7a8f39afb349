#pragma once

#include "agents/map/map.hpp"

namespace lento {

/// The corners of a route for a formation's input, from the first after `from` up to `to`. It keeps to the middle
/// where the formation, which reaches `radius` from the input, has no room. Nothing if no body can get there.
[[nodiscard]] std::optional<std::vector<Flat>> input_route(const Map& map, const Flat& from, const Flat& to,
                                                           double radius);

}  // namespace lento
