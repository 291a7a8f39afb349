#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <new>
#include <utility>

#include <lento/agents/message.hpp>
#include <lento/runtime/network/graph.hpp>

namespace lento {

/// A message that all its listeners share and none changes, or nothing. It is one pointer wide, and stores only the
/// axes in use: a shared_ptr to a Message would cost a tenth of an agent's memory more.
class Envelope {
 public:
  Envelope() = default;

  explicit Envelope(const Message& message) {
    const auto axes = static_cast<std::size_t>(message.state.size() + message.position.size());
    content_ = new (::operator new(sizeof(Content) + axes * sizeof(double)))
        Content{{1},
                static_cast<std::int16_t>(message.state.size()),
                static_cast<std::int16_t>(message.position.size()),
                message.header};
    std::uninitialized_copy(message.position.begin(), message.position.end(),
                            std::uninitialized_copy(message.state.begin(), message.state.end(), numbers()));
  }

  Envelope(const Envelope& other) : content_(other.content_) {
    if (content_ != nullptr) content_->holders.fetch_add(1, std::memory_order_relaxed);
  }
  Envelope(Envelope&& other) noexcept : content_(std::exchange(other.content_, nullptr)) {}
  Envelope& operator=(Envelope other) noexcept {
    std::swap(content_, other.content_);
    return *this;
  }
  ~Envelope() {
    if (content_ != nullptr && content_->holders.fetch_sub(1, std::memory_order_acq_rel) == 1)
      ::operator delete(content_);
  }

  [[nodiscard]] bool empty() const { return content_ == nullptr; }
  [[nodiscard]] const void* address() const { return content_; }

  [[nodiscard]] Eigen::Map<const Vector> position() const {
    return {numbers() + content_->axes, content_->position_axes};
  }

  [[nodiscard]] Message open() const {
    Message message{content_->header, Vector(content_->axes), Vector(content_->position_axes)};
    std::copy_n(numbers(), content_->axes, message.state.data());
    std::copy_n(numbers() + content_->axes, content_->position_axes, message.position.data());
    return message;
  }

 private:
  /// The axes of the state and the position follow it.
  struct Content {
    std::atomic<std::uint32_t> holders;
    std::int16_t axes;
    std::int16_t position_axes;
    Header header;
  };

  [[nodiscard]] double* numbers() const { return reinterpret_cast<double*>(content_ + 1); }

  Content* content_ = nullptr;
};

/// One source's word for one round.
struct Letter {
  Envelope envelope;        ///< Empty if the source skipped the step or is down.
  std::uint32_t round = 0;  ///< Wraps around; only a few are ever in flight.
  AgentId source = 0;
};

}  // namespace lento
