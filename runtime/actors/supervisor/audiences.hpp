#pragma once

#include "runtime/actors/supervisor/placement.hpp"
#include "runtime/engine/run_settings.hpp"

namespace lento {

/// Whom one agent's letters go to from now on, and how many it gets in each round.
struct Audience {
  Location agent;
  std::uint32_t senders = 0;
  std::vector<Location> listeners{};

  bool operator==(const Audience&) const = default;
};

/// For agents that move: who may come near enough to hear whom. Each host then drops what is out of reach, so a list
/// that is too long changes no result. The references must outlive it.
class Audiences {
 public:
  Audiences(const Plan& plan, const MotionLimits& limits, const Placement& placement);

  /// For that many steps from `positions`. Returns those that have changed.
  [[nodiscard]] std::vector<Audience> renew(const Eigen::MatrixXd& positions, Step steps);

  [[nodiscard]] const std::vector<Audience>& all() const { return audiences_; }

 private:
  const Plan& plan_;
  const MotionLimits& limits_;
  const Placement& placement_;
  Outgoing outgoing_;
  std::vector<Audience> audiences_;
};

}  // namespace lento
