#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "runtime/ros2/transport/topic.hpp"

/// Keeps what may block out of the control loop. Whatever its QoS, a publish waits while its socket is full, as it is
/// when a radio link has dropped.
namespace lento::ros2 {

/// Runs jobs in order on a thread of its own. They must not throw. It finishes them before it is destroyed.
class BackgroundQueue {
 public:
  explicit BackgroundQueue(std::size_t capacity) : capacity_(capacity), thread_([this] { work(); }) {}
  ~BackgroundQueue();
  BackgroundQueue(const BackgroundQueue&) = delete;
  BackgroundQueue& operator=(const BackgroundQueue&) = delete;

  /// Returns false if the oldest job that was waiting had to make room.
  bool post(std::function<void()> job);
  /// Returns whether all jobs are done.
  [[nodiscard]] bool await_idle(std::chrono::milliseconds longest);
  /// For a job that would try again. Returns false as soon as another job waits, or the queue ends.
  [[nodiscard]] bool pause(std::chrono::milliseconds time);

 private:
  void work();

  std::size_t capacity_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::function<void()>> jobs_;
  bool is_working_ = false;
  bool is_ending_ = false;
  std::thread thread_;
};

/// Writes in the background, so that a writer that blocks or throws costs only its own messages, and a warning.
class BackgroundWriter final : public Endpoint {
 public:
  BackgroundWriter(std::unique_ptr<Endpoint> writer, const TopicOptions& options, Transport& transport, Notify notify);

  /// A sample that is still waiting is replaced, so no old command follows a blockage.
  void write(const Sample& sample) override;
  void await_delivery() override;
  [[nodiscard]] std::size_t matched() override;
  [[nodiscard]] std::string new_mismatch() override;

 private:
  void send(const Sample& sample);
  bool attempt(const std::function<void()>& call);
  void look();
  void warn(const std::string& text);

  std::unique_ptr<Endpoint> writer_;
  Transport& transport_;
  Notify notify_;
  std::string name_;
  bool is_latched_;
  std::size_t matched_ = 0;
  std::string mismatch_;
  Nanoseconds had_room_at_ = 0;
  Nanoseconds quiet_until_ = 0;
  std::mutex failure_mutex_;
  std::string failure_;
  BackgroundQueue queue_{1};  ///< Last, since its jobs use the other members.
};

}  // namespace lento::ros2
