#pragma once

#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/random_networks.hpp"

namespace lento::test {

/// Does to a Lab what may happen to a fleet, at random, and knows what is the case.
class Mishaps {
 public:
  enum class PoseFault : std::uint8_t { none, frozen, stuck, late, unstamped };

  struct Robot {
    int group = 0;  ///< Only machines of one group reach each other.
    bool is_deaf = false;
    PoseFault pose_fault = PoseFault::none;
    ros2::Nanoseconds pose_delay = 0;
    ros2::Nanoseconds pose_fault_since = 0;
    ros2::Nanoseconds started_at = 0;
    std::optional<ros2::Nanoseconds> clock_set_at{};
    std::deque<ros2::StampedPose> poses{};      ///< Those that a fault holds back.
    std::vector<ros2::Nanoseconds> heard_at{};  ///< When a message of each other robot last reached it, or -1.
  };

  /// Nodes are numbered from 0: the robots, and then the supervisor.
  Mishaps(Lab& lab, Random& random);
  Mishaps(const Mishaps&) = delete;
  Mishaps& operator=(const Mishaps&) = delete;

  /// Starts one that ends by itself.
  void strike();
  /// Ends those whose time is over, or all.
  void recover(bool all = false);
  /// From a person's machine.
  void say(const char* word, bool to_supervisor);

  /// The same as `--stop` or `--start` does, in place of one that still runs.
  void command(ros2::Control control);
  /// Once a cycle: whether that has just ended well.
  [[nodiscard]] bool confirms(ros2::Control control);
  /// After that: whether `--start` has just sent its first word.
  [[nodiscard]] bool has_sent_start();

  [[nodiscard]] bool runs(std::size_t node) const;
  [[nodiscard]] bool reaches(std::size_t from, std::size_t to) const;
  [[nodiscard]] std::size_t node_of(const Machine& machine) const;
  [[nodiscard]] const Robot& operator[](std::size_t node) const { return nodes_[node]; }

  const std::size_t supervisor;
  const std::size_t console = supervisor + 1;
  std::string story;  ///< All that has happened, a line each.

 private:
  struct Ending {
    ros2::Nanoseconds at = 0;
    std::function<void()> action;
  };

  [[nodiscard]] std::optional<ros2::Nanoseconds> delay(std::size_t from, std::size_t to,
                                                       const ros2::TopicOptions& topic);
  [[nodiscard]] Machine& machine(std::size_t node) { return node < supervisor ? lab_.robots[node].machine : lab_.desk; }
  [[nodiscard]] ros2::Nanoseconds up_to(double seconds);
  void begin(const std::string& what, ros2::Nanoseconds duration, std::function<void()> ending);
  void kill(std::size_t node, ros2::Nanoseconds duration);
  void suspend(std::size_t node);
  void partition();
  void set_clock(std::size_t node);
  void switch_off(std::size_t robot, const char* what, bool LabRobot::*is_off);
  void equip(std::size_t robot);
  void spoil_pose(std::size_t robot);
  void tell_pose(std::size_t robot, ros2::StampedPose& sample);

  Lab& lab_;
  Random& random_;
  Machine console_;
  std::unique_ptr<ros2::Endpoint> controls_;
  std::unique_ptr<ros2::Endpoint> commands_;
  std::unique_ptr<ros2::Endpoint> recorder_;  ///< It listens to every word, and obeys none.
  std::map<ros2::Control, ros2::ControlSender> senders_;
  std::map<ros2::Control, std::int64_t> commanded_at_;
  bool is_start_unsent_ = false;
  std::vector<Robot> nodes_;
  std::vector<Ending> endings_;
  double loss_;
  double noise_meters_;
  bool is_partitioned_ = false;
  bool is_over_ = false;
};

}  // namespace lento::test
