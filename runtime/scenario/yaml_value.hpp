#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "runtime/base/text_file.hpp"

namespace lento {

/// A YAML value that remembers where it came from. A scalar stays the text that was typed.
struct YamlValue {
  enum class Kind : std::uint8_t { nothing, scalar, list, map };

  Kind kind = Kind::nothing;
  std::string key;  ///< In its parent, if that is a map.
  std::string text;
  std::vector<YamlValue> children;
  std::shared_ptr<const std::string> file;
  std::size_t line = 0;

  [[nodiscard]] Place place() const { return {file ? *file : "", line}; }
  /// Null if a map has no such key in any letter case.
  [[nodiscard]] const YamlValue* find(std::string_view name) const;
};

/// Throws InputError for broken YAML, and for nesting or aliases past the limits.
[[nodiscard]] YamlValue parse_yaml(const TextFile& file);

/// Puts `value` at a path such as `leaders.0.input`. Errors name `origin`.
void set_at(YamlValue& root, std::string_view path, YamlValue value, const std::string& origin);

/// Applies `KEY=VALUE`, where KEY is such a path and VALUE is YAML.
void apply_assignment(YamlValue& root, std::string_view assignment, const std::string& origin);

}  // namespace lento
