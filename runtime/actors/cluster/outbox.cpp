#include <cstring>
#include <endian.h>
#include <utility>

#include "runtime/actors/cluster/outbox.hpp"
#include <lento/agents/wire.hpp>
#include <lento/runtime/log/output.hpp>

namespace lento {
namespace {

/// Stands before each encoded message, in little-endian words.
struct Label {
  std::uint32_t index;
  std::uint32_t source;
  std::uint32_t round;
  std::uint16_t message_bytes;
  std::uint16_t is_for_all;
};

}  // namespace

void Outbox::Remote::post(Letter letter, caf::execution_unit* sender) {
  const Packet packet = letter.message.empty() ? Packet() : encode(0, letter.message.copy());
  const bool is_for_all = !letter.message.empty() && letter.message.is_for_all();
  const Label label{htole32(index), htole32(letter.source), htole32(letter.round),
                    htole16(static_cast<std::uint16_t>(packet.size)), htole16(static_cast<std::uint16_t>(is_for_all))};
  const std::scoped_lock lock(outbox.mutex_);
  std::string& bytes = outbox.batch_.bytes;
  if (bytes.empty()) notify(outbox.process_, Flush{}, sender);
  bytes.append(reinterpret_cast<const char*>(&label), sizeof label);
  bytes.append(reinterpret_cast<const char*>(packet.storage.data()), packet.size);
}

Batch Outbox::take() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(batch_, {});
}

void open_batch(const Batch& batch, const std::function<void(std::uint32_t, Letter)>& visit) {
  std::span<const std::byte> rest = std::as_bytes(std::span(batch.bytes));
  const auto require = [](bool holds) {
    if (!holds) throw RunError("another worker sent a damaged batch of messages");
  };
  const auto take = [&](std::size_t count) {
    require(count <= rest.size());
    return std::exchange(rest, rest.subspan(count)).first(count);
  };
  while (!rest.empty()) {
    Label label{};
    std::memcpy(&label, take(sizeof label).data(), sizeof label);
    SharedMessage shared;
    if (label.message_bytes != 0) {
      SenderId unused = 0;
      Message message;
      require(decode(take(le16toh(label.message_bytes)), unused, message) == Verdict::accepted);
      shared = SharedMessage(message, label.is_for_all != 0);
    }
    visit(le32toh(label.index), {std::move(shared), le32toh(label.round), le32toh(label.source)});
  }
}

}  // namespace lento
