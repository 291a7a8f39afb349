#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "runtime/network/spectrum/perron.hpp"
#include <lento/runtime/network/spectrum/spectrum.hpp>

namespace lento {
namespace {

using ModeEntry = SlowestMode::Entry;

constexpr double unbounded = std::numeric_limits<double>::infinity();
constexpr ModeEntry vanished{unbounded, 0, 0};

bool same_rate(double left, double right) { return std::abs(left - right) <= 1e-12 * std::min(left, right); }

double log_ratio(const ModeEntry& upper, const ModeEntry& lower) {
  if (!same_rate(upper.rate, lower.rate)) return upper.rate < lower.rate ? unbounded : -unbounded;
  if (upper.order != lower.order) return upper.order > lower.order ? unbounded : -unbounded;
  return upper.log_size - lower.log_size;
}

/// Acyclic networks consist of single agents, whose block is one number.
std::optional<PerronPair> perron_pair_of(const Graph& graph, const Plant& plant, const Components& components,
                                         std::uint32_t component) {
  const std::span<const AgentId> members = components.members(component);
  if (members.size() > 1) return find_perron_pair(Block(graph, plant, components, component, Signs::ignored));
  const AgentId agent = members[0];
  return PerronPair{(graph.degree(agent) + plant.gains[agent]) / plant.mass(graph, agent), 0, Eigen::VectorXd::Ones(1)};
}

/// What a component hears from those before it, relative to the entry that outlasts the others.
struct Inflow {
  ModeEntry greatest = vanished;
  Eigen::VectorXd drive;
};

Inflow inflow_of(const Graph& graph, const Components& components, std::uint32_t component,
                 const std::vector<ModeEntry>& entries) {
  const std::span<const AgentId> members = components.members(component);
  const auto for_each_inward_link = [&](auto visit) {
    for (std::size_t row = 0; row < members.size(); ++row) {
      for (const Link& link : graph.links_into(members[row])) {
        if (components.of(link.source) != component) visit(static_cast<Eigen::Index>(row), link);
      }
    }
  };
  Inflow inflow{vanished, Eigen::VectorXd::Zero(static_cast<Eigen::Index>(members.size()))};
  for_each_inward_link([&](Eigen::Index, const Link& link) {
    if (log_ratio(entries[link.source], inflow.greatest) > 0) inflow.greatest = entries[link.source];
  });
  for_each_inward_link([&](Eigen::Index row, const Link& link) {
    inflow.drive[row] += std::abs(link.weight) * std::exp(log_ratio(entries[link.source], inflow.greatest));
  });
  return inflow;
}

}  // namespace

std::optional<double> slowest_eigenvalue(const Graph& graph, const Plant& plant) {
  const Components components(graph);
  double rate = unbounded;
  for (std::uint32_t component = 0; component < components.count(); ++component) {
    const std::optional<PerronPair> pair = perron_pair_of(graph, plant, components, component);
    if (!pair || pair->rate < 100 * pair->uncertainty) return std::nullopt;
    rate = std::min(rate, pair->rate);
  }
  return plant.self_weight ? 1 - rate : rate;
}

std::optional<SlowestMode> SlowestMode::find(const Graph& graph, const Plant& plant) {
  const Components components(graph);
  SlowestMode mode;
  mode.entries_.resize(graph.agents());
  for (std::uint32_t component = 0; component < components.count(); ++component) {
    std::optional<PerronPair> own = perron_pair_of(graph, plant, components, component);
    if (!own) return std::nullopt;
    const std::span<const AgentId> members = components.members(component);
    const Inflow inflow = inflow_of(graph, components, component, mode.entries_);
    ModeEntry scale{std::max(own->rate, 0.0), 0, 0};
    std::optional<Eigen::VectorXd> shape = std::move(own->vector);
    if (same_rate(scale.rate, inflow.greatest.rate)) {
      scale = {inflow.greatest.rate, inflow.greatest.order + 1, 0};  // A Jordan block: resonance.
    } else if (inflow.greatest.rate < scale.rate) {
      // What it hears outlasts its own mode, so it moves as that drives it.
      if (members.size() == 1) {
        shape = inflow.drive / ((scale.rate - inflow.greatest.rate) * plant.mass(graph, members[0]));
      } else {
        SparseSolver solver;
        solver.set_matrix(Block(graph, plant, components, component, Signs::ignored).shifted(inflow.greatest.rate));
        shape = solver.solve(inflow.drive);
      }
      scale = inflow.greatest;
    }
    if (!shape || !(shape->array() > 0).all()) return std::nullopt;
    for (std::size_t row = 0; row < members.size(); ++row) {
      mode.entries_[members[row]] = {scale.rate, scale.order,
                                     scale.log_size + std::log((*shape)[static_cast<Eigen::Index>(row)])};
    }
  }
  return mode;
}

SlowestMode::Entry SlowestMode::norm_of(std::span<const AgentId> group) const {
  Entry norm = vanished;
  for (const AgentId agent : group) {
    if (log_ratio(entries_.at(agent), norm) > 0) norm = entries_[agent];
  }
  double squares = 0;
  for (const AgentId agent : group) squares += std::exp(2 * log_ratio(entries_[agent], norm));
  norm.log_size += std::log(squares) / 2;
  return norm;
}

std::vector<double> SlowestMode::eigenvector() const {
  std::vector<AgentId> everyone(entries_.size());
  std::iota(everyone.begin(), everyone.end(), 0);
  const Entry norm = norm_of(everyone);
  std::vector<double> vector;
  vector.reserve(entries_.size());
  for (const Entry& entry : entries_) vector.push_back(std::exp(log_ratio(entry, norm)));
  return vector;
}

double SlowestMode::log_tempo(AgentId target, AgentId source) const {
  return log_ratio(entries_.at(target), entries_.at(source));
}

double SlowestMode::relative_tempo(std::span<const AgentId> first, std::span<const AgentId> second) const {
  return std::exp(log_ratio(norm_of(first), norm_of(second)));
}

}  // namespace lento
