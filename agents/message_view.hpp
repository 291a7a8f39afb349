#pragma once

#include <span>

#include <lento/agents/message.hpp>

namespace lento {

/// A Message wherever it is stored, so that hearing it copies no more than the listener keeps.
struct MessageView {
  const Header& header;
  std::span<const double> state;
  std::span<const double> position;
  const BodyPart* body = nullptr;
};

/// Finite, and small enough that a weighted sum of such states is too.
[[nodiscard]] inline bool is_usable_state(const Vector& state) {
  constexpr double largest = 1e150;
  return (state.array().abs() <= largest).all();
}

[[nodiscard]] inline std::span<const double> axes_of(const Vector& vector) {
  return {vector.data(), static_cast<std::size_t>(vector.size())};
}

[[nodiscard]] inline MessageView view_of(const Message& message) {
  return {message.header, axes_of(message.state), axes_of(message.position), message.body ? &*message.body : nullptr};
}

}  // namespace lento
