#pragma once

#include <concepts>
#include <string>

#include "runtime/actors/messages.hpp"

namespace lento {

template <class Type, class... Types>
concept OneOf = (std::same_as<Type, Types> || ...);

/// The messages that may cross processes.
template <class Type>
concept Travels = OneOf<Type, Dismissal, Join, Ready, Failure, PeerLost, Greeting, Piece<ProcessSetup>, Piece<Grant>,
                        Piece<LogBlock>, Piece<Batch>>;

/// CAF's serializer corrupts subnormal and infinite doubles, so messages cross as bytes that keep every bit.
template <class Type>
struct Codec {
  [[nodiscard]] static std::string pack(const Type& message);
  /// Throws if the bytes are damaged.
  static void unpack(const std::string& bytes, Type& message);
};

}  // namespace lento
