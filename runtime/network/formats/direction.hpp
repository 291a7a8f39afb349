#pragma once

#include <array>
#include <optional>
#include <string_view>

#include <lento/runtime/network/builder.hpp>

namespace lento {

/// A column or attribute that may say which way a link goes.
struct DirectionField {
  /// Nothing if a field of that name never does.
  [[nodiscard]] static std::optional<DirectionField> called(std::string_view name);

  /// Nothing if the value does not tell. Throws InputError if it should, and is not understood.
  [[nodiscard]] std::optional<bool> is_two_way(std::string_view value, const Place& place) const;

  [[nodiscard]] bool is_flag() const { return kind == Kind::one_way_flag || kind == Kind::two_way_flag; }

  enum class Kind : std::uint8_t { type, direction, one_way_flag, two_way_flag };
  Kind kind = Kind::type;
  bool must_tell = false;
};

/// A file that marks a link as two-way may list its reverse too, as road maps do. This adds only those that it lacks.
class MissingReverses {
 public:
  void note(const Link& link, bool is_two_way);
  void add_to(NetworkBuilder& builder);

 private:
  std::vector<std::array<AgentId, 2>> listed_;
  std::vector<Link> two_way_;
};

}  // namespace lento
