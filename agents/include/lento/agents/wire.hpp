#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include <lento/agents/message.hpp>

namespace lento {

/// FNV-1a, for hosts that know their agents by name.
[[nodiscard]] constexpr SenderId sender_id(std::string_view name) {
  SenderId hash = 0xCBF29CE484222325U;
  for (const char letter : name) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001B3U;
  return hash;
}

inline constexpr std::uint8_t wire_version = 1;
/// Only for a message with a position, which follows the state.
inline constexpr std::uint8_t wire_version_with_position = 2;
/// For all that those two cannot hold. Its optional parts follow the state, and a reader skips those that it does not
/// know.
inline constexpr std::uint8_t wire_version_with_parts = 3;

/// Bytes in a message with this many axes. docs/embedding.md gives the layout.
[[nodiscard]] constexpr std::size_t wire_size(std::size_t dimension) { return 58 + 8 * dimension; }

/// An encoded message, in storage of its own.
struct Packet {
  std::array<std::byte, 384> storage{};  ///< Enough for every part.
  std::size_t size = 0;

  [[nodiscard]] std::span<const std::byte> bytes() const { return std::span(storage).first(size); }
};

enum class Verdict : std::uint8_t {
  accepted,
  stale,  ///< A duplicate, or overtaken by a newer message. Normal on a radio.
  too_short,
  foreign,  ///< Another protocol, version or dimension, or a field out of range.
  not_finite,
  unknown_sender,  ///< Not one of the agent's sources.
};

/// Throws std::invalid_argument for a position that does not match the state, or has too many axes.
[[nodiscard]] Packet encode(SenderId sender, const Message& message);

/// The size that `encode` would give it.
[[nodiscard]] std::size_t encoded_size(const Message& message);

/// `sender` and `message` are meaningful only if the verdict is `accepted`.
[[nodiscard]] Verdict decode(std::span<const std::byte> bytes, SenderId& sender, Message& message);

}  // namespace lento
