#include <algorithm>

#include "agents/map/input_route.hpp"
#include "agents/map/search.hpp"

namespace lento {
namespace {

/// Leaves out the stops that a straight way passes with nearly as much room as they have.
std::vector<Flat> corners_among(const Map& map, const std::vector<Flat>& stops, double wanted_room) {
  constexpr double enough_part = 0.85;
  const FreeSpace space{map};
  std::vector<Flat> corners;
  for (std::size_t from = 0; from + 1 < stops.size();) {
    std::size_t to = from + 1;
    for (; to + 1 < stops.size() && space.is_open(stops[from], stops[to + 1]); ++to) {
      const auto keeps_room = [&](const Flat& stop) {
        return space.gap_at(nearest_on({stops[from], stops[to + 1]}, stop), wanted_room) >=
               enough_part * space.gap_at(stop, wanted_room);
      };
      const std::span<const Flat> passed = std::span(stops).subspan(from + 1, to - from);
      if (!std::ranges::all_of(passed, keeps_room)) break;
    }
    corners.push_back(stops[to]);
    from = to;
  }
  return corners;
}

}  // namespace

std::optional<std::vector<Flat>> input_route(const Map& map, const Flat& from, const Flat& to, double radius) {
  constexpr double most_clearances = 10;  // More room than that is worth no detour.
  const FreeSpace space{map};
  const double wanted_room = std::min(radius + 2 * map.passing(), most_clearances * map.passing());
  if (!map.tree().is_in_way(from, to, wanted_room, false) && !map.is_on_blocked_cell(to)) return std::vector{to};
  if (map.nearest_reachable(from, to) != to) return std::nullopt;
  Search search;
  search.start(map, nullptr, from, to);
  // A way along a wall counts up to twice.
  const auto toll = [&](const Flat& stop) { return 2 - space.gap_at(stop, wanted_room) / wanted_room; };
  if (!search.go_on(map, nullptr, HUGE_VAL, toll) || !search.has_found()) return std::nullopt;
  std::vector stops{to};
  search.append_stops(map, stops);
  stops.push_back(from);
  std::ranges::reverse(stops);
  return corners_among(map, stops, wanted_room);
}

}  // namespace lento
