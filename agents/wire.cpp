#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "agents/message_view.hpp"
#include <lento/agents/wire.hpp>

namespace lento {
namespace {

constexpr std::uint16_t magic = 0x4E4C;  // "LN"

/// Lowest byte first, whatever the host's order.
template <class Field>
auto wire_bytes(Field field) {
  auto bytes = std::bit_cast<std::array<std::byte, sizeof(Field)>>(field);
  if constexpr (std::endian::native == std::endian::big) std::reverse(bytes.begin(), bytes.end());
  return bytes;
}

/// Writes fields one after the other. Without `storage` it only counts their bytes.
struct Writer {
  std::byte* storage = nullptr;
  std::size_t size = 0;

  void put_at(std::size_t at, auto field) const {
    if (storage != nullptr) std::memcpy(storage + at, wire_bytes(field).data(), sizeof field);
  }
  void put(auto... fields) { ((put_at(size, fields), size += sizeof fields), ...); }
  void put_axes(const auto& vector) {
    for (const double axis : vector) put(axis);
  }
};

template <class Field>
Field take(const std::byte*& at) {
  std::array<std::byte, sizeof(Field)> bytes{};
  std::memcpy(bytes.data(), at, bytes.size());
  at += bytes.size();
  return std::bit_cast<Field>(wire_bytes(bytes));
}

void take_axes(const std::byte*& at, Eigen::Index axes, Vector& vector) {
  vector.resize(axes);
  for (double& axis : vector) axis = take<double>(at);
}

enum class Part : std::uint8_t { position = 1, claim, rate, turn, terms, destination, rear, request };

/// The oldest version that can hold the message, so that earlier releases can read it.
std::uint8_t version_for(const Message& message) {
  if (message.header.value() < 0 || message.body) return wire_version_with_parts;
  return message.position.size() > 0 ? wire_version_with_position : wire_version;
}

/// The number of parts, and then each with its kind and its length.
void put_parts(Writer& out, const Message& message) {
  const std::size_t count_at = out.size;
  std::uint8_t count = 0;
  out.put(count);
  const auto put_part = [&](Part part, const auto& put_content) {
    out.put(part, std::uint8_t{0});
    const std::size_t start = out.size;
    put_content();
    out.put_at(start - 1, static_cast<std::uint8_t>(out.size - start));
    out.put_at(count_at, ++count);
  };
  if (message.position.size() > 0) put_part(Part::position, [&] { out.put_axes(message.position); });
  if (!message.body) return;
  const Eigen::Index axes = message.state.size();
  const BodyPart& body = *message.body;
  const Claim& claim = body.claim;
  put_part(Part::claim, [&] {
    for (const Point* point : {&claim.from, &claim.to, &claim.velocity}) out.put_axes(point->head(axes));
    out.put(claim.radius, claim.max_speed, claim.max_acceleration, body.room, static_cast<std::uint8_t>(body.is_down));
  });
  put_part(Part::rate, [&] { out.put_axes(body.rate.head(axes)); });
  if (body.turn != 0 || body.turn_rate != 0) put_part(Part::turn, [&] { out.put(body.turn, body.turn_rate); });
  if (body.period != 0) put_part(Part::terms, [&] { out.put(body.period, body.spacing); });
  if (!body.way_left.isZero(0) || body.turn_left != 0) {
    put_part(Part::destination, [&] {
      out.put_axes(body.way_left.head(axes));
      out.put(body.turn_left);
    });
  }
  const bool has_waited = body.rear.path_start > -HUGE_VAL;
  if (body.rear.hops != detail::RearReport::unreached || has_waited) {
    put_part(Part::rear, [&] {
      out.put(body.rear.hops, body.rear.behind);
      if (has_waited) out.put(body.rear.path_start);
    });
  }
  if (!body.request.is_made()) return;
  put_part(Part::request, [&] {
    const detail::Rank& rank = body.request.rank;
    out.put(rank.since, rank.asker, static_cast<std::uint8_t>(rank.gives_way), rank.removes);
    for (const auto& [x, y] : body.request.lane) out.put(x, y);
  });
}

void put_message(Writer& out, SenderId sender, const Message& message) {
  const std::uint8_t version = version_for(message);
  const Header& header = message.header;
  out.put(magic, version, static_cast<std::uint8_t>(message.state.size()), header.epoch, sender, header.sent_at,
          header.contact.time, header.support.time, header.lead, header.speed, header.contact.reach,
          header.support.reach);
  out.put_axes(message.state);
  if (version == wire_version_with_position) out.put_axes(message.position);
  if (version == wire_version_with_parts) put_parts(out, message);
}

/// Leaves room to add and subtract without overflow.
bool is_time(Ticks time) { return time == never || (time > -(Ticks{1} << 62U) && time < (Ticks{1} << 62U)); }

bool take_rear(std::span<const std::byte> content, detail::RearReport& rear) {
  constexpr std::size_t least_bytes = sizeof rear.hops + sizeof rear.behind;
  const bool has_waited = content.size() == least_bytes + sizeof rear.path_start;
  if (content.size() != least_bytes && !has_waited) return false;
  const std::byte* at = content.data();
  rear.hops = take<std::uint16_t>(at);
  rear.behind = take<float>(at);
  if (has_waited) rear.path_start = take<double>(at);
  return rear.behind >= 0 && (!has_waited || std::isfinite(rear.path_start));
}

bool take_request(std::span<const std::byte> content, detail::Request& request) {
  detail::Rank& rank = request.rank;
  if (content.size() != sizeof rank.since + sizeof rank.asker + 1 + sizeof rank.removes + sizeof request.lane)
    return false;
  const std::byte* at = content.data();
  rank = {take<Ticks>(at), take<SenderId>(at), take<std::uint8_t>(at) != 0, take<std::uint16_t>(at)};
  bool is_finite = true;
  for (std::array<float, 2>& point : request.lane) {
    point = {take<float>(at), take<float>(at)};
    is_finite = is_finite && std::isfinite(point[0]) && std::isfinite(point[1]);
  }
  return is_finite && is_time(rank.since);
}

/// Returns false if a part that it knows does not fit.
bool take_part(Part part, std::span<const std::byte> content, Message& message) {
  const Eigen::Index axes = message.state.size();
  const std::byte* at = content.data();
  if (part < Part::position || part > Part::request) return true;
  if (part == Part::rear) return message.body && take_rear(content, message.body->rear);
  if (part == Part::request) return message.body && take_request(content, message.body->request);
  if (part == Part::terms) {
    if (!message.body || content.size() != 2 * sizeof(float)) return false;
    for (float* number : {&message.body->period, &message.body->spacing}) *number = take<float>(at);
    return message.body->period > 0 && message.body->spacing >= 0 &&
           std::isfinite(message.body->period + message.body->spacing);
  }
  if (part == Part::turn) {
    if (!message.body || content.size() != 2 * sizeof(double)) return false;
    for (double* number : {&message.body->turn, &message.body->turn_rate}) *number = take<double>(at);
    return true;
  }
  const std::size_t point_bytes = sizeof(double) * static_cast<std::size_t>(axes);
  const std::size_t bytes = part == Part::claim         ? 3 * point_bytes + 4 * sizeof(double) + 1
                            : part == Part::destination ? point_bytes + sizeof(double)
                                                        : point_bytes;
  if (axes > max_position_axes || content.size() != bytes) return false;
  const auto take_point = [&](Point& point) {
    for (double& axis : point.head(axes)) axis = take<double>(at);
  };
  if (part == Part::position) take_axes(at, axes, message.position);
  if (part == Part::rate && message.body) take_point(message.body->rate);
  if (part == Part::destination && message.body) {
    take_point(message.body->way_left);
    message.body->turn_left = take<double>(at);
  }
  if (part != Part::claim) return true;
  BodyPart& body = message.body.emplace(BodyPart{});
  for (Point* point : {&body.claim.from, &body.claim.to, &body.claim.velocity}) take_point(*point);
  for (double* number : {&body.claim.radius, &body.claim.max_speed, &body.claim.max_acceleration, &body.room})
    *number = take<double>(at);
  body.is_down = take<std::uint8_t>(at) != 0;
  return body.claim.radius >= 0 && body.claim.max_speed >= 0 && body.claim.max_acceleration > 0 &&
         message.position.size() > 1;
}

bool is_usable(const BodyPart& body) {
  const Claim& claim = body.claim;
  return is_usable_state(claim.from) && is_usable_state(claim.to) && is_usable_state(claim.velocity) &&
         is_usable_state(body.rate) && is_usable_state(Point(claim.radius, claim.max_speed, body.room)) &&
         is_usable_state(Point(body.turn, body.turn_rate, body.turn_left)) && is_usable_state(body.way_left);
}

Verdict take_parts(std::span<const std::byte> bytes, Message& message) {
  if (bytes.empty()) return Verdict::too_short;
  const int count = std::to_integer<int>(bytes[0]);
  bytes = bytes.subspan(1);
  for (int index = 0; index < count; ++index) {
    constexpr std::size_t label_bytes = 2;
    if (bytes.size() < label_bytes) return Verdict::too_short;
    const auto length = std::to_integer<std::size_t>(bytes[1]);
    if (bytes.size() < label_bytes + length) return Verdict::too_short;
    if (!take_part(static_cast<Part>(bytes[0]), bytes.subspan(label_bytes, length), message)) return Verdict::foreign;
    bytes = bytes.subspan(label_bytes + length);
  }
  return bytes.empty() ? Verdict::accepted : Verdict::foreign;
}

bool is_pulse(const Pulse& pulse) { return is_time(pulse.time) && pulse.reach <= Reach::lost; }

}  // namespace

Packet encode(SenderId sender, const Message& message) {
  const Eigen::Index position_axes = message.position.size();
  if (position_axes > 0 && (position_axes != message.state.size() || position_axes > max_position_axes))
    throw std::invalid_argument("lento::encode: a position has the state's axes, and at most three");
  if (message.body && position_axes < 2) throw std::invalid_argument("lento::encode: a body needs a position");
  Packet packet;
  Writer out{packet.storage.data()};
  put_message(out, sender, message);
  packet.size = out.size;
  return packet;
}

// Flattening leaves only the sums, since all that would be written is known to go nowhere.
[[gnu::flatten]] std::size_t encoded_size(const Message& message) {
  Writer counter;
  put_message(counter, 0, message);
  return counter.size;
}

Verdict decode(std::span<const std::byte> bytes, SenderId& sender, Message& message) {
  constexpr std::size_t preamble_bytes = 4;
  if (bytes.size() < preamble_bytes) return Verdict::too_short;
  const std::byte* at = bytes.data();
  if (take<std::uint16_t>(at) != magic) return Verdict::foreign;
  const auto version = take<std::uint8_t>(at);
  const auto dimension = take<std::uint8_t>(at);
  const bool has_position = version == wire_version_with_position;
  if (version < wire_version || version > wire_version_with_parts) return Verdict::foreign;
  if (dimension == 0 || dimension > (has_position ? max_position_axes : max_dimension)) return Verdict::foreign;
  const std::size_t size = wire_size(std::size_t{dimension} * (has_position ? 2 : 1));
  if (bytes.size() < size) return Verdict::too_short;
  if (bytes.size() > size && version != wire_version_with_parts) return Verdict::foreign;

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
  take_axes(at, dimension, message.state);
  take_axes(at, has_position ? dimension : 0, message.position);
  message.body.reset();
  if (version == wire_version_with_parts) {
    if (const Verdict verdict = take_parts(bytes.subspan(size), message); verdict != Verdict::accepted) return verdict;
  }

  if (!std::isfinite(header.lead) || !std::isfinite(header.speed) || !is_usable_state(message.state) ||
      !is_usable_state(message.position) || (message.body && !is_usable(*message.body)))
    return Verdict::not_finite;
  const bool in_range = (header.value() >= 0 || version == wire_version_with_parts) && header.speed >= 0 &&
                        is_time(header.sent_at) && is_pulse(header.contact) && is_pulse(header.support);
  return in_range ? Verdict::accepted : Verdict::foreign;
}

}  // namespace lento
