#pragma once

#include <deque>
#include <list>
#include <map>

#include "runtime/ros2/transport/transport.hpp"

namespace lento::test {

struct Machine;

/// Topics in memory, which match by name and type. They deliver at once and in order, unless `delay` says otherwise.
struct Air {
  class End;

  /// Delivers what is due, and sends again what reliable writers could not deliver.
  void advance(ros2::Nanoseconds time);

  /// How long a sample takes from one machine to another. Nothing if it is lost, or has to be sent again.
  std::function<std::optional<ros2::Nanoseconds>(const Machine& from, const Machine& to,
                                                 const ros2::TopicOptions& topic)>
      delay;
  /// Hears of each text that a machine takes, and when it was written.
  std::function<void(const Machine& reader, const std::string& topic, const std::string& text,
                     ros2::Nanoseconds written_at)>
      on_text;
  ros2::Nanoseconds now = 0;
  std::map<std::string, std::vector<End*>> ends;
  std::vector<End*> writers_in_arrears;
};

/// One machine in that air, with a clock of its own.
struct Machine final : ros2::Transport {
  explicit Machine(Air& its_air) : air(its_air) {}

  std::unique_ptr<ros2::Endpoint> open(const ros2::TopicOptions& options) override;
  std::string resolved(const std::string& name) override { return name; }
  ros2::TwistSubscribers twist_subscribers(const std::string& name) override;
  /// There is no thread: `do_chores` stands for it.
  std::unique_ptr<ros2::Chore> repeat(std::function<void()> work) override;
  ros2::Nanoseconds clock() override { return clock_ahead + air.now; }
  ros2::Nanoseconds steady() override { return air.now; }
  void wait(ros2::Nanoseconds longest) override { on_wait(longest); }

  void do_chores() const {
    for (const auto& work : chores) work();
  }

  Air& air;
  ros2::Nanoseconds clock_ahead = 1'800'000'000 * ros2::one_second;
  std::function<void(ros2::Nanoseconds)> on_wait;
  std::list<std::function<void()>> chores;
  std::size_t longest_text = 0;  ///< That it has taken or written.
};

}  // namespace lento::test
