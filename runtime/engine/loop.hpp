#pragma once

#include "runtime/engine/host.hpp"
#include "runtime/engine/supervisor.hpp"
#include "runtime/network/nearby.hpp"

namespace lento {

/// Carries the engine in a plain loop, where a Run has actors.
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
  [[nodiscard]] std::span<const Host> hosts() const { return hosts_; }
  [[nodiscard]] Supervisor& supervisor() { return supervisor_; }

  /// For tests: the order that an agent follows in place of the timetable's.
  std::function<const Order&(AgentId, const Order&)> meddle;

 private:
  void renew_nearby();
  void prefetch_after(AgentId current) const;
  void hear(Host& host);

  const Plan& plan_;
  RunSettings settings_;
  Supervisor supervisor_;
  std::vector<Host> hosts_;
  std::vector<SharedMessage> sent_;     ///< By agent, in the last step.
  std::vector<SharedMessage> sending_;  ///< In this one.
  Eigen::MatrixXd states_;
  Eigen::MatrixXd states_before_;
  Eigen::MatrixXd logged_;
  std::vector<Observation> observations_;
  Nearby nearby_;  ///< Those within earshot and a margin.
  Eigen::MatrixXd listed_states_;
  Step now_ = 0;
  bool is_recorded_ = false;
};

}  // namespace lento
