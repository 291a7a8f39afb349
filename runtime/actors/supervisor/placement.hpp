#pragma once

#include "runtime/actors/orders.hpp"

namespace lento {

[[nodiscard]] RunSettings settings_of(const Plan& plan);

/// Which crew each agent is in, chosen so that few links cross.
class Seating {
 public:
  Seating(const Graph& graph, Seat seats);

  [[nodiscard]] Seat seats() const { return static_cast<Seat>(members_.size()); }
  [[nodiscard]] Seat seat_of(AgentId agent) const { return seat_of_[agent]; }
  [[nodiscard]] std::span<const AgentId> members(Seat seat) const { return members_[seat]; }

  /// The wiring of one crew, whose agents start at `first_step` from `states`.
  [[nodiscard]] Share share(const Plan& plan, Seat seat, const Eigen::MatrixXd& states, Step first_step) const;

 private:
  std::vector<Seat> seat_of_;
  std::vector<std::uint32_t> index_of_;
  std::vector<std::vector<AgentId>> members_;
};

}  // namespace lento
