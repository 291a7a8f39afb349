#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "runtime/base/limits.hpp"
#include "runtime/base/random.hpp"
#include <lento/runtime/network/generators.hpp>

namespace lento {
namespace {

struct Sketch {
  std::vector<Link> links;
  std::vector<Position> positions;

  void join(AgentId one, AgentId other) {
    links.push_back({one, other});
    links.push_back({other, one});
  }
};

std::uint64_t degree_of(const Generator& generator) {
  if (generator.degree != 0) return generator.degree;
  const auto usual = [&]() -> std::uint64_t {
    switch (generator.kind) {
      case Shape::ring:
        return 1;
      case Shape::path:
        return 2;
      case Shape::geometric:
        return 8;
      default:
        return 4;
    }
  };
  return std::min(usual(), generator.agents - 1);
}

Sketch random_sketch(AgentId agents, AgentId degree, Random random) {
  std::vector<AgentId> cycle(agents);
  std::iota(cycle.begin(), cycle.end(), 0);
  for (AgentId i = agents - 1; i > 0; --i) std::swap(cycle[i], cycle[random.below(i + 1)]);
  Sketch sketch;
  sketch.links.reserve(std::size_t{agents} * degree);
  std::vector<AgentId> taken_by(agents, agents);
  for (AgentId i = 0; i < agents; ++i) {
    const AgentId target = cycle[i];
    taken_by[target] = target;
    AgentId source = cycle[(i + 1) % agents];
    for (AgentId found = 0; found < degree; source = random.below(agents)) {
      if (taken_by[source] == target) continue;
      taken_by[source] = target;
      sketch.links.push_back({source, target});
      ++found;
    }
  }
  return sketch;
}

Sketch ring_sketch(AgentId agents, AgentId degree) {
  Sketch sketch;
  for (AgentId target = 0; target < agents; ++target) {
    const double angle = 2 * std::numbers::pi * target / agents;
    sketch.positions.push_back({std::sin(angle), std::cos(angle)});
    for (AgentId k = 0; k < degree; ++k) {
      const AgentId distance = k / 2 + 1;
      sketch.links.push_back({(target + (k % 2 == 0 ? agents - distance : distance)) % agents, target});
    }
  }
  return sketch;
}

Sketch grid_sketch(AgentId agents, AgentId width) {
  Sketch sketch;
  for (AgentId agent = 0; agent < agents; ++agent) {
    const AgentId row = agent / width;
    sketch.positions.push_back({static_cast<double>(agent % width), -static_cast<double>(row)});
    if (agent % width != 0) sketch.join(agent - 1, agent);
    if (row != 0) sketch.join(agent - width, agent);
  }
  return sketch;
}

/// Links islands where they meet along `tour`, which passes from each point to one close by.
void join_islands(Sketch& sketch, std::span<const AgentId> tour) {
  std::vector<AgentId> island(tour.size());
  std::iota(island.begin(), island.end(), 0);
  const auto root = [&](AgentId agent) {
    while (island[agent] != agent) agent = island[agent] = island[island[agent]];
    return agent;
  };
  const auto merge = [&](AgentId one, AgentId other) {
    const AgentId kept = root(one);
    return std::exchange(island[root(other)], kept) != kept;
  };
  for (const Link& link : sketch.links) merge(link.source, link.target);
  for (std::size_t i = 1; i < tour.size(); ++i) {
    if (merge(tour[i - 1], tour[i])) sketch.join(tour[i - 1], tour[i]);
  }
}

Sketch geometric_sketch(AgentId agents, AgentId degree, Random random) {
  const double range = std::sqrt(degree / (std::numbers::pi * agents));
  const auto side = std::max(1, static_cast<int>(1 / range));
  const auto cell_of = [&](double coordinate) { return static_cast<int>(coordinate * side); };
  const auto index = [&](int column, int row) {  // Back and forth, so that neighbors in order are neighbors in space.
    return static_cast<unsigned>(row * side + (row % 2 == 0 ? column : side - 1 - column));
  };
  Sketch sketch;
  std::vector<std::vector<AgentId>> cells(static_cast<std::size_t>(side) * static_cast<std::size_t>(side));
  for (AgentId agent = 0; agent < agents; ++agent) {
    const Position here{random.uniform(), random.uniform()};
    sketch.positions.push_back(here);
    for (int row = std::max(cell_of(here.y) - 1, 0); row <= std::min(cell_of(here.y) + 1, side - 1); ++row) {
      for (int column = std::max(cell_of(here.x) - 1, 0); column <= std::min(cell_of(here.x) + 1, side - 1); ++column) {
        for (const AgentId other : cells[index(column, row)]) {
          if (std::hypot(here.x - sketch.positions[other].x, here.y - sketch.positions[other].y) <= range)
            sketch.join(other, agent);
        }
      }
    }
    cells[index(cell_of(here.x), cell_of(here.y))].push_back(agent);
  }
  std::vector<AgentId> tour;
  for (const auto& cell : cells) tour.insert(tour.end(), cell.begin(), cell.end());
  join_islands(sketch, tour);
  return sketch;
}

Sketch sketch_of(const Generator& generator, Random random) {
  const auto agents = static_cast<AgentId>(generator.agents);
  const auto degree = static_cast<AgentId>(degree_of(generator));
  switch (generator.kind) {
    case Shape::ring:
      return ring_sketch(agents, degree);
    case Shape::path:
      return grid_sketch(agents, agents);
    case Shape::grid:
      return grid_sketch(agents, static_cast<AgentId>(std::ceil(std::sqrt(agents))));
    case Shape::geometric:
      return geometric_sketch(agents, degree, random);
    default:
      return random_sketch(agents, degree, random);
  }
}

}  // namespace

std::size_t expected_links(const Generator& generator, const Place& place) {
  if (generator.agents < 2 || generator.agents > limits::agents) {
    throw InputError(place, fmt::format("agents: {} is out of range", generator.agents),
                     fmt::format("generate from 2 to {} agents", limits::agents));
  }
  const std::uint64_t usual = degree_of({generator.kind, generator.agents});
  const std::uint64_t degree = degree_of(generator);
  if (generator.kind == Shape::path || generator.kind == Shape::grid) {
    if (degree != degree_of({generator.kind, limits::agents}) && degree != usual) {
      throw InputError(place, fmt::format("degree: {} does not fit a path or grid, whose degree is fixed", degree),
                       "leave it out");
    }
  } else if (const std::uint64_t most = std::min(generator.agents - 1, limits::links / generator.agents);
             degree > most) {
    throw InputError(place,
                     fmt::format("degree: {} is too high for {} agents and at most {} links", degree, generator.agents,
                                 limits::links),
                     fmt::format("use {} or less", most));
  }
  return generator.agents * degree;
}

Network generate(const Generator& generator, std::uint64_t seed) {
  static_cast<void>(expected_links(generator));
  Sketch sketch = sketch_of(generator, Random(seed, Purpose::network));
  Network network{Graph(generator.agents, std::move(sketch.links)), {}, std::move(sketch.positions)};
  network.names.reserve(generator.agents);
  for (std::uint64_t number = 1; number <= generator.agents; ++number) network.names.push_back(std::to_string(number));
  return network;
}

}  // namespace lento
