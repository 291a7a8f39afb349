#pragma once

#include <functional>

#include "runtime/ros2/transport/transport.hpp"

namespace lento::ros2 {

/// A warning is something that a person may have to act on.
enum class Level : std::uint8_t { info, warning };

using Notify = std::function<void(Level, const std::string&)>;

/// Says a thing only when it changes.
class Announcer {
 public:
  explicit Announcer(Notify notify) : notify_(std::move(notify)) {}

  void operator()(Level level, const std::string& text) {
    if (text == said_) return;
    said_ = text;
    notify_(level, text);
  }

 private:
  Notify notify_;
  std::string said_;
};

/// An endpoint that can tell what is wrong with it.
class Topic {
 public:
  Topic(Transport& transport, const TopicOptions& options)
      : options_(options), name_(transport.resolved(options.name)), endpoint_(transport.open(options)) {}

  template <class Type>
  [[nodiscard]] std::optional<Type> take() {
    std::optional<Sample> sample = endpoint_->take();
    return sample ? std::optional(std::get<Type>(std::move(*sample))) : std::nullopt;
  }
  [[nodiscard]] Nanoseconds sent_at() { return endpoint_->sent_at(); }
  void write(const Sample& sample) { endpoint_->write(sample); }
  void await_delivery() { endpoint_->await_delivery(); }
  [[nodiscard]] std::size_t matched() { return endpoint_->matched(); }

  /// Says, when that changes, whether the other end is missing or has a QoS that does not match.
  void check_health(const Notify& notify);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] MessageType type() const { return options_.type; }

 private:
  [[nodiscard]] std::string trouble();

  TopicOptions options_;
  std::string name_;
  std::unique_ptr<Endpoint> endpoint_;
  std::string told_trouble_;
  std::string mismatch_;
};

[[nodiscard]] inline Topic text_topic(Transport& transport, std::string name, Direction direction, Delivery delivery) {
  return {transport, {std::move(name), MessageType::string, direction, delivery}};
}

[[nodiscard]] inline Topic packet_topic(Transport& transport, std::string name, Direction direction) {
  return {transport, {std::move(name), MessageType::bytes, direction, Delivery::newest}};
}

[[nodiscard]] const char* ros_name_of(MessageType type);

}  // namespace lento::ros2
