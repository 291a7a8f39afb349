#pragma once

#include <atomic>
#include <cstdint>
#include <new>
#include <utility>

#include "agents/message_view.hpp"
#include <lento/runtime/network/graph.hpp>

namespace lento {

/// A message that all its listeners share and none changes, or nothing. It is one pointer wide, and stores only the
/// axes in use: a shared_ptr to a Message would cost a tenth of an agent's memory more.
class SharedMessage {
 public:
  SharedMessage() = default;
  explicit SharedMessage(const Message& message, bool is_for_all = true) { assign(message, is_for_all); }

  SharedMessage(const SharedMessage& other) : content_(other.content_) {
    if (content_ != nullptr) content_->holders.fetch_add(1, std::memory_order_relaxed);
  }
  SharedMessage(SharedMessage&& other) noexcept : content_(std::exchange(other.content_, nullptr)) {}
  SharedMessage& operator=(SharedMessage other) noexcept {
    std::swap(content_, other.content_);
    return *this;
  }
  ~SharedMessage() {
    if (content_ != nullptr && content_->holders.fetch_sub(1, std::memory_order_acq_rel) == 1)
      ::operator delete(content_);
  }

  /// Of the same axes as the one that it holds, if any. Once all listeners have let go of that, its memory is reused.
  void assign(const Message& message, bool is_for_all = true) {
    if (content_ == nullptr || content_->holders.load(std::memory_order_acquire) > 1 ||
        content_->has_body != message.body.has_value()) {
      *this = {};
      const auto axes = static_cast<std::size_t>(message.state.size() + message.position.size());
      content_ = new (::operator new(sizeof(Content) + axes * sizeof(double) + (message.body ? sizeof(BodyPart) : 0)))
          Content{{1},
                  static_cast<std::uint8_t>(message.state.size()),
                  static_cast<std::uint8_t>(message.position.size()),
                  message.body.has_value()};
    }
    content_->is_for_all = is_for_all;
    content_->header = message.header;
    double* number = numbers();
    for (const double axis : message.state) *number++ = axis;
    for (const double axis : message.position) *number++ = axis;
    if (message.body) new (number) BodyPart(*message.body);
  }

  [[nodiscard]] bool empty() const { return content_ == nullptr; }
  /// Otherwise it is only for Recipients::interested.
  [[nodiscard]] bool is_for_all() const { return content_->is_for_all; }
  /// Whether it tells of a crashed agent, which has not sent it.
  [[nodiscard]] bool is_wreck() const { return content_->has_body && body()->is_down; }
  [[nodiscard]] const void* address() const { return content_; }

  [[nodiscard]] MessageView view() const {
    return {
        content_->header, {numbers(), content_->axes}, {numbers() + content_->axes, content_->position_axes}, body()};
  }

  [[nodiscard]] Message copy() const {
    using Axes = Eigen::Map<const Eigen::VectorXd>;
    return {content_->header, Axes(numbers(), content_->axes),
            Axes(numbers() + content_->axes, content_->position_axes),
            content_->has_body ? std::optional(*body()) : std::nullopt};
  }

 private:
  /// The axes of the state and the position follow it, and then any BodyPart.
  struct Content {
    std::atomic<std::uint32_t> holders;
    std::uint8_t axes;
    std::uint8_t position_axes;
    bool has_body;
    bool is_for_all = true;
    Header header{};
  };

  [[nodiscard]] double* numbers() const { return reinterpret_cast<double*>(content_ + 1); }

  [[nodiscard]] const BodyPart* body() const {
    return content_->has_body ? reinterpret_cast<const BodyPart*>(numbers() + content_->axes + content_->position_axes)
                              : nullptr;
  }

  Content* content_ = nullptr;
};

/// A message on its way to one listener.
struct Letter {
  SharedMessage message;    ///< Empty if the source has no news, skipped the step or is down.
  std::uint32_t round = 0;  ///< Wraps around; only a few are ever in flight.
  AgentId source = 0;
};

}  // namespace lento
