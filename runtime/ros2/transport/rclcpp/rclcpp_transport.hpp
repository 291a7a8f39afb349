#pragma once

#include <mutex>

#include <rclcpp/executors/single_threaded_executor.hpp>
#include <rclcpp/node.hpp>

#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

/// The topics and the clock of an rclcpp node, which it spins while it waits.
class RclcppTransport final : public Transport {
 public:
  RclcppTransport(rclcpp::Node::SharedPtr node, Notify notify);

  [[nodiscard]] std::unique_ptr<Endpoint> open(const TopicOptions& options) override;
  [[nodiscard]] std::string resolved(const std::string& name) override;
  [[nodiscard]] TwistSubscribers twist_subscribers(const std::string& name) override;
  [[nodiscard]] Nanoseconds clock() override { return node_->now().nanoseconds(); }
  [[nodiscard]] Nanoseconds steady() override;
  void wait(Nanoseconds longest) override;

 private:
  rclcpp::Node::SharedPtr node_;
  Notify notify_;
  rclcpp::executors::SingleThreadedExecutor executor_;
  bool is_simulated_;
  std::mutex clock_mutex_;  ///< A writer reads the time, and may be in the hands of a chore.
  Nanoseconds last_clock_ = 0;
  Nanoseconds simulated_ = 0;  ///< All that the simulation's clock has moved forward.
};

}  // namespace lento::ros2
