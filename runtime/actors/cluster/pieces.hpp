#pragma once

#include <map>
#include <optional>

#include "runtime/actors/interfaces.hpp"

namespace lento {

/// CAF counts a peer as heard only after a whole message, so one that takes long to cross would drop a healthy peer.
/// A piece crosses a link of 1 Mbit/s in an eighth of a second, and is still large enough to cost no speed.
inline constexpr std::size_t piece_bytes = 16'384;

/// Sends `message` from the actor `self`, in pieces if `receiver` is in another process.
template <class Whole>
void send_bulk(auto& self, const auto& receiver, Whole message) {
  if (receiver.node() == self.node()) return self.send(receiver, std::move(message));
  const std::string bytes = Codec<Whole>::pack(message);
  for (std::size_t start = 0; start < bytes.size(); start += piece_bytes)
    self.send(receiver, Piece<Whole>{bytes.substr(start, piece_bytes), start + piece_bytes >= bytes.size()});
}

/// Puts pieces together again. Those of one sender come in order, one message after the other.
class Pieces {
 public:
  /// The message, if that was its last piece. Throws if it is damaged.
  template <class Whole>
  [[nodiscard]] std::optional<Whole> add(const caf::strong_actor_ptr& sender, const Piece<Whole>& piece) {
    const auto from = caf::actor_cast<caf::actor_addr>(sender);
    by_sender_[from] += piece.bytes;
    if (!piece.is_last) return std::nullopt;
    Whole whole;
    Codec<Whole>::unpack(by_sender_.extract(from).mapped(), whole);
    return whole;
  }

  void forget(const caf::actor_addr& sender) { by_sender_.erase(sender); }

 private:
  std::map<caf::actor_addr, std::string> by_sender_;
};

}  // namespace lento
