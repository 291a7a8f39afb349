#pragma once

#include "runtime/engine/kept_law.hpp"
#include "runtime/engine/supervisor.hpp"
#include "runtime/network/nearby.hpp"

namespace lento {

/// Carries the engine in a plain loop, where a Run has actors. While nothing but states can change, it steps only the
/// law.
class Loop {
 public:
  /// `plan` must outlive it.
  Loop(const Plan& plan, const RunSettings& settings, const RecorderOptions& options);
  Loop(const Loop&) = delete;
  Loop& operator=(const Loop&) = delete;

  void step();
  /// The log gets a step's states only with this or the next step, since they may yet be replaced.
  void record();
  void set_states(const Eigen::Ref<const Eigen::MatrixXd>& states);

  [[nodiscard]] Step now() const { return now_; }
  [[nodiscard]] const Eigen::MatrixXd& states() const { return states_; }
  [[nodiscard]] bool is_at_rest() const { return rest_.has_value(); }
  /// At rest, their states and times are those at which the rest began.
  [[nodiscard]] std::span<const Host> hosts() const { return hosts_; }
  [[nodiscard]] Supervisor& supervisor() { return supervisor_; }

  /// For tests: the order that an agent follows in place of the timetable's. With it, there is no rest.
  std::function<const Order&(AgentId, const Order&)> meddle;

 private:
  struct Rest {
    KeptLaw law;
    Epoch epoch = 0;
    Traffic traffic;  ///< Of each step.
  };

  /// Returns the step's traffic.
  [[nodiscard]] Traffic step_agents(const Order& order);
  void step_law(const Order& order);
  [[nodiscard]] bool may_rest() const;
  [[nodiscard]] bool are_all_at_rest();
  void wake();
  /// Has the hosts take up `states_`, and say so.
  void hand_states_to_hosts();
  void renew_nearby();
  void prefetch_after(std::size_t turn) const;
  void hear(Host& host);

  const Plan& plan_;
  RunSettings settings_;
  Supervisor supervisor_;
  std::vector<Host> hosts_;
  std::vector<AgentId> turns_;          ///< The order in which they step, which changes no result.
  std::vector<SharedMessage> sent_;     ///< By agent, in the last step.
  std::vector<SharedMessage> sending_;  ///< In this one.
  Eigen::MatrixXd states_;
  Eigen::MatrixXd states_before_;
  Eigen::MatrixXd logged_;
  std::vector<Observation> observations_;
  Nearby nearby_;  ///< Those within earshot and a margin.
  Eigen::MatrixXd listed_states_;
  std::optional<Rest> rest_;
  AgentId restless_ = 0;  ///< The last that was found not to be at rest, and so most likely still is not.
  Step now_ = 0;
  bool is_recorded_ = false;
};

}  // namespace lento
