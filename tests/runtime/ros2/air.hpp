#pragma once

#include <deque>
#include <list>

#include "runtime/ros2/transport.hpp"

namespace lento::test {

/// Topics in memory, which match by name and type and deliver at once.
struct Air {
  class End final : public ros2::Endpoint {
   public:
    End(Air& air, ros2::TopicOptions given) : options(std::move(given)), air_(air) {
      for (const End* other : others()) {
        if (options.delivery == ros2::Delivery::latched && other->last_) waiting_.push_back(*other->last_);
      }
      air_.ends.push_back(this);
    }
    ~End() override { air_.ends.remove(this); }
    End(const End&) = delete;
    End& operator=(const End&) = delete;

    std::optional<ros2::Sample> take() override {
      if (waiting_.empty()) return std::nullopt;
      ros2::Sample sample = std::move(waiting_.front());
      waiting_.pop_front();
      return sample;
    }
    void write(const ros2::Sample& sample) override {
      if (options.delivery == ros2::Delivery::latched) last_ = sample;
      for (End* reader : others()) {
        if (reader->waiting_.size() == reader->options.depth()) reader->waiting_.pop_front();
        reader->waiting_.push_back(sample);
      }
    }
    std::size_t matched() override { return others().size(); }

    ros2::TopicOptions options;

   private:
    [[nodiscard]] std::vector<End*> others() const {
      std::vector<End*> found;
      for (End* end : air_.ends) {
        const ros2::TopicOptions& other = end->options;
        if (other.type == options.type && other.direction != options.direction && other.name == options.name)
          found.push_back(end);
      }
      return found;
    }

    Air& air_;
    std::deque<ros2::Sample> waiting_;
    std::optional<ros2::Sample> last_;
  };

  std::list<End*> ends;
  ros2::Nanoseconds now = 0;
};

/// One machine in that air, with a clock of its own.
struct Machine final : ros2::Transport {
  explicit Machine(Air& its_air) : air(its_air) {}

  std::unique_ptr<ros2::Endpoint> open(const ros2::TopicOptions& options) override {
    return std::make_unique<Air::End>(air, options);
  }
  std::string resolved(const std::string& name) override { return name; }
  ros2::TwistSubscribers twist_subscribers(const std::string& name) override {
    ros2::TwistSubscribers found;
    for (const Air::End* end : air.ends) {
      if (end->options.direction == ros2::Direction::read && end->options.name == name)
        (end->options.type == ros2::MessageType::twist ? found.plain : found.stamped) = true;
    }
    return found;
  }
  ros2::Nanoseconds clock() override { return clock_ahead + air.now; }
  ros2::Nanoseconds steady() override { return air.now; }
  void wait(ros2::Nanoseconds longest) override { on_wait(longest); }

  Air& air;
  ros2::Nanoseconds clock_ahead = 1'800'000'000 * ros2::one_second;
  std::function<void(ros2::Nanoseconds)> on_wait;
};

}  // namespace lento::test
