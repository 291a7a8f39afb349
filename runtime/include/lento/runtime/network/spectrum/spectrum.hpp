#pragma once

#include <optional>
#include <span>
#include <vector>

#include <lento/runtime/network/spectrum/plant.hpp>

namespace lento {

/// λ_1(L_B) or λ_n(P), with |w| for the weights. Nothing if it cannot be told to at least two digits of its distance
/// from 0 or 1 within a bounded effort.
[[nodiscard]] std::optional<double> slowest_eigenvalue(const Graph& graph, const Plant& plant);

/// v_1(L_B) or v_n(P): the shape that the agents' speeds tend to.
///
/// Where the network is not strongly connected, some parts die out faster than others and their entries are 0. Such
/// parts are still ordered within, as the limit of the tempo orders them.
class SlowestMode {
 public:
  /// Nothing if it does not converge.
  [[nodiscard]] static std::optional<SlowestMode> find(const Graph& graph, const Plant& plant);

  /// Scaled to length 1.
  [[nodiscard]] std::vector<double> eigenvector() const;

  /// log(v_target / v_source): positive if the source is slower, infinite if their parts die out at different rates.
  [[nodiscard]] double log_tempo(AgentId target, AgentId source) const;

  /// ‖φ(V_1) v‖ / ‖φ(V_2) v‖, the relative tempo of Theorems 3 and 6. Neither group is empty.
  [[nodiscard]] double relative_tempo(std::span<const AgentId> first, std::span<const AgentId> second) const;

  /// An agent's speed tends to exp(log_size) · t^order · exp(−rate · t).
  struct Entry {
    double rate = 0;
    std::uint32_t order = 0;
    double log_size = 0;
  };

 private:
  [[nodiscard]] Entry norm_of(std::span<const AgentId> group) const;

  std::vector<Entry> entries_;
};

}  // namespace lento
