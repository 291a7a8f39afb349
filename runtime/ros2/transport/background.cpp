#include <utility>

#include <fmt/format.h>

#include "runtime/ros2/transport/background.hpp"

namespace lento::ros2 {

BackgroundQueue::~BackgroundQueue() {
  {
    const std::lock_guard lock(mutex_);
    is_ending_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

bool BackgroundQueue::post(std::function<void()> job) {
  const std::lock_guard lock(mutex_);
  const bool has_room = jobs_.size() < capacity_;
  if (!has_room) jobs_.pop_front();
  jobs_.push_back(std::move(job));
  changed_.notify_all();
  return has_room;
}

bool BackgroundQueue::await_idle(std::chrono::milliseconds longest) {
  std::unique_lock lock(mutex_);
  return changed_.wait_for(lock, longest, [&] { return jobs_.empty() && !is_working_; });
}

bool BackgroundQueue::pause(std::chrono::milliseconds time) {
  std::unique_lock lock(mutex_);
  return !changed_.wait_for(lock, time, [&] { return is_ending_ || !jobs_.empty(); });
}

void BackgroundQueue::work() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] { return is_ending_ || !jobs_.empty(); });
    if (jobs_.empty()) return;
    const std::function<void()> job = std::move(jobs_.front());
    jobs_.pop_front();
    is_working_ = true;
    lock.unlock();
    job();
    lock.lock();
    is_working_ = false;
    changed_.notify_all();
  }
}

BackgroundWriter::BackgroundWriter(std::unique_ptr<Endpoint> writer, const TopicOptions& options, Transport& transport,
                                   Notify notify)
    : writer_(std::move(writer)),
      transport_(transport),
      notify_(std::move(notify)),
      name_(transport.resolved(options.name)),
      is_latched_(options.delivery == Delivery::latched) {}

void BackgroundWriter::write(const Sample& sample) {
  look();
  const Nanoseconds now = transport_.steady();
  const bool had_room = queue_.post([this, sample] { send(sample); });
  if (had_room) had_room_at_ = now;
  if (now - had_room_at_ > one_second) warn("publishing is blocked, and messages are lost; check the network");
}

void BackgroundWriter::await_delivery() {
  constexpr std::chrono::milliseconds patience(300);  // As long as the writers wait for their readers.
  if (queue_.await_idle(patience)) attempt([&] { writer_->await_delivery(); });
  look();
}

std::size_t BackgroundWriter::matched() {
  look();
  return matched_;
}

std::string BackgroundWriter::new_mismatch() {
  look();
  return std::exchange(mismatch_, {});
}

void BackgroundWriter::send(const Sample& sample) {
  constexpr std::chrono::milliseconds between_tries(100);
  while (!attempt([&] { writer_->write(sample); })) {
    // Only a latched sample may have no successor to make up for it.
    if (!is_latched_ || !queue_.pause(between_tries)) return;
  }
}

bool BackgroundWriter::attempt(const std::function<void()>& call) {
  try {
    call();
    return true;
  } catch (const std::exception& error) {
    const std::lock_guard lock(failure_mutex_);
    failure_ = error.what();
    return false;
  }
}

void BackgroundWriter::look() {
  // A write holds the middleware's lock on the writer, so any question would block along with it.
  if (queue_.await_idle({})) {
    attempt([&] {
      matched_ = writer_->matched();
      if (mismatch_.empty()) mismatch_ = writer_->new_mismatch();
    });
  }
  std::unique_lock lock(failure_mutex_);
  const std::string failure = std::exchange(failure_, {});
  lock.unlock();
  if (!failure.empty()) warn("publishing failed: " + failure);
}

void BackgroundWriter::warn(const std::string& text) {
  constexpr Nanoseconds between_warnings = 10 * one_second;  // It could otherwise warn in every cycle.
  const Nanoseconds now = transport_.steady();
  if (now < quiet_until_) return;
  quiet_until_ = now + between_warnings;
  notify_(Level::warning, fmt::format("topic {}: {}", name_, text));
}

}  // namespace lento::ros2
