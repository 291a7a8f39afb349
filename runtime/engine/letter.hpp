#pragma once

#include <atomic>
#include <cstdint>
#include <cstring>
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
    const std::size_t state_bytes = static_cast<std::size_t>(message.state.size()) * sizeof(double);
    content_ = new (::operator new(sizeof(Content) + state_bytes))
        Content{{1}, static_cast<std::int32_t>(message.state.size()), message.header};
    std::memcpy(static_cast<void*>(content_ + 1), message.state.data(), state_bytes);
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

  [[nodiscard]] Message open() const {
    Message message{content_->header, Vector(content_->axes)};
    std::memcpy(message.state.data(), content_ + 1, static_cast<std::size_t>(content_->axes) * sizeof(double));
    return message;
  }

 private:
  /// The state's axes follow it.
  struct Content {
    std::atomic<std::uint32_t> holders;
    std::int32_t axes;
    Header header;
  };

  Content* content_ = nullptr;
};

/// One source's word for one round.
struct Letter {
  Envelope envelope;        ///< Empty if the source skipped the step or is down.
  std::uint32_t round = 0;  ///< Wraps around; only a few are ever in flight.
  AgentId source = 0;
};

}  // namespace lento
