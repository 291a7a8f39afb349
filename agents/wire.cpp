#include <bit>
#include <cmath>
#include <stdexcept>
#include <type_traits>

#include "agents/message_view.hpp"
#include <lento/agents/wire.hpp>

namespace lento {
namespace {

constexpr std::uint16_t magic = 0x4E4C;  // "LN"

template <class Field>
using BitsOf =
    std::conditional_t<sizeof(Field) == 1, std::uint8_t,
                       std::conditional_t<sizeof(Field) == 2, std::uint16_t,
                                          std::conditional_t<sizeof(Field) == 4, std::uint32_t, std::uint64_t>>>;

// Byte by byte, lowest first, so that the host's byte order and alignment do not matter.
template <class Field>
void put(std::byte*& at, Field field) {
  const std::uint64_t bits = std::bit_cast<BitsOf<Field>>(field);
  for (std::size_t i = 0; i < sizeof(Field); ++i) at[i] = static_cast<std::byte>(bits >> (8 * i));
  at += sizeof(Field);
}

template <class Field>
Field take(const std::byte*& at) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < sizeof(Field); ++i) bits |= std::to_integer<std::uint64_t>(at[i]) << (8 * i);
  at += sizeof(Field);
  return std::bit_cast<Field>(static_cast<BitsOf<Field>>(bits));
}

/// Leaves room to add and subtract without overflow.
bool is_time(Ticks time) { return time == never || (time > -(Ticks{1} << 62U) && time < (Ticks{1} << 62U)); }

bool is_pulse(const Pulse& pulse) { return is_time(pulse.time) && pulse.reach <= Reach::lost; }

}  // namespace

Packet encode(SenderId sender, const Message& message) {
  const Eigen::Index position_axes = message.position.size();
  if (position_axes > 0 && (position_axes != message.state.size() || position_axes > max_position_axes))
    throw std::invalid_argument("lento::encode: a position has the state's axes, and at most three");
  Packet packet;
  packet.size = wire_size(static_cast<std::size_t>(message.state.size() + position_axes));
  std::byte* at = packet.storage.data();
  const Header& header = message.header;
  put(at, magic);
  put(at, position_axes > 0 ? wire_version_with_position : wire_version);
  put(at, static_cast<std::uint8_t>(message.state.size()));
  put(at, header.epoch);
  put(at, sender);
  put(at, header.sent_at);
  put(at, header.contact.time);
  put(at, header.support.time);
  put(at, header.lead);
  put(at, header.speed);
  put(at, header.contact.reach);
  put(at, header.support.reach);
  for (const double axis : message.state) put(at, axis);
  for (const double axis : message.position) put(at, axis);
  return packet;
}

Verdict decode(std::span<const std::byte> bytes, SenderId& sender, Message& message) {
  constexpr std::size_t preamble_bytes = 4;
  if (bytes.size() < preamble_bytes) return Verdict::too_short;
  const std::byte* at = bytes.data();
  if (take<std::uint16_t>(at) != magic) return Verdict::foreign;
  const auto version = take<std::uint8_t>(at);
  const auto dimension = take<std::uint8_t>(at);
  const bool has_position = version == wire_version_with_position;
  if (version != wire_version && !has_position) return Verdict::foreign;
  const std::size_t size = wire_size(std::size_t{dimension} * (has_position ? 2 : 1));
  if (dimension == 0 || dimension > (has_position ? max_position_axes : max_dimension) || bytes.size() > size)
    return Verdict::foreign;
  if (bytes.size() < size) return Verdict::too_short;

  Header& header = message.header;
  header.epoch = take<Epoch>(at);
  sender = take<SenderId>(at);
  header.sent_at = take<Ticks>(at);
  header.contact.time = take<Ticks>(at);
  header.support.time = take<Ticks>(at);
  header.lead = take<double>(at);
  header.speed = take<double>(at);
  header.contact.reach = take<Reach>(at);
  header.support.reach = take<Reach>(at);
  message.state.resize(dimension);
  for (double& axis : message.state) axis = take<double>(at);
  message.position.resize(has_position ? dimension : 0);
  for (double& axis : message.position) axis = take<double>(at);

  if (!std::isfinite(header.lead) || !std::isfinite(header.speed) || !is_usable_state(message.state) ||
      !is_usable_state(message.position))
    return Verdict::not_finite;
  const bool in_range = header.lead >= 0 && header.speed >= 0 && is_time(header.sent_at) && is_pulse(header.contact) &&
                        is_pulse(header.support);
  return in_range ? Verdict::accepted : Verdict::foreign;
}

}  // namespace lento
