#pragma once

#include <functional>

#include <fmt/format.h>

#include "runtime/log/json_text.hpp"
#include "runtime/scenario/field.hpp"

/// Tables of keys, each of which both reads and writes a part of a scenario.
namespace lento {

/// What follows a key's colon, or nothing to leave the key out. A block starts with a line break.
using Yaml = std::optional<std::string>;

template <class Owner>
struct Key {
  std::string name;
  std::function<void(const Field&, Owner&)> read;
  std::function<Yaml(const Owner&)> write;
};

template <class Owner>
using Keys = std::vector<Key<Owner>>;

template <class Type>
[[nodiscard]] std::string yaml_of(const Type& value) {
  std::vector<std::string> parts;
  if constexpr (std::is_enum_v<Type>) {
    return std::string(name_of(value));
  } else if constexpr (std::is_arithmetic_v<Type>) {
    return fmt::format("{}", value);
  } else if constexpr (std::is_same_v<Type, std::string>) {
    return json_text(value);
  } else if constexpr (std::is_same_v<Type, ValuesByAgent>) {
    for (const auto& [name, entry] : value) parts.push_back(json_text(name) + ": " + yaml_of(entry));
    return '{' + list_some(parts, parts.size()) + '}';
  } else {
    for (const auto& entry : value) parts.push_back(yaml_of(entry));
    return std::is_same_v<Type, Value> && parts.size() == 1 ? parts[0] : '[' + list_some(parts, parts.size()) + ']';
  }
}

template <class Type>
[[nodiscard]] Yaml yaml_of(const std::optional<Type>& value) {
  return value ? Yaml(yaml_of(*value)) : std::nullopt;
}

/// A key for a member, or for a member's member.
template <class Owner, class Type, class... Inner>
[[nodiscard]] Key<Owner> key(const char* name, Type Owner::*member, Inner... inner) {
  return {name, [=](const Field& field, Owner& owner) { field.read(((owner.*member).*....*inner)); },
          [=](const Owner& owner) { return yaml_of(((owner.*member).*....*inner)); }};
}

/// One that is not written at its default. A sweep resumes only where a scenario is written as it was before, so
/// this is the kind to add.
template <class Owner>
[[nodiscard]] Key<Owner> sparse(Key<Owner> key, const Owner& usual = {}) {
  key.write = [write = key.write, left_out = key.write(usual)](const Owner& owner) {
    return write(owner) != left_out ? write(owner) : Yaml();
  };
  return key;
}

/// Refuses any key but these and the `others`, which the caller reads.
template <class Owner>
void read_keys(const Field& map, const Keys<Owner>& keys, Owner& owner, std::vector<std::string> others = {}) {
  for (const Key<Owner>& key : keys) others.push_back(key.name);
  map.allow_keys(others);
  for (const Key<Owner>& key : keys) {
    if (const std::optional<Field> field = map.optional(key.name)) key.read(*field, owner);
  }
}

/// `start`, and then `yaml` after a space, or as an indented block.
[[nodiscard]] inline std::string yaml_line(std::string start, std::string_view yaml) {
  if (!yaml.empty() && yaml[0] != '\n') start += ' ';
  for (const char letter : yaml) start.append(1, letter).append(letter == '\n' ? 2 : 0, ' ');
  return start;
}

enum class Layout : std::uint8_t { block, line };

template <class Owner>
[[nodiscard]] std::string write_keys(const Keys<Owner>& keys, const Owner& owner, Layout layout = Layout::block) {
  std::string text;
  for (const Key<Owner>& key : keys) {
    const char* before = layout == Layout::block ? "\n" : text.empty() ? "" : ", ";
    if (const Yaml yaml = key.write(owner)) text += before + yaml_line(key.name + ':', *yaml);
  }
  return layout == Layout::block ? text : '{' + text + '}';
}

/// A key for a member that has keys of its own.
template <class Owner, class Type>
[[nodiscard]] Key<Owner> section(const char* name, Type Owner::*member, const Keys<Type>& keys,
                                 Layout layout = Layout::block) {
  return {name, [=](const Field& field, Owner& owner) { read_keys(field, keys, owner.*member); },
          [=](const Owner& owner) { return write_keys(keys, owner.*member, layout); }};
}

/// The same for one that may be absent. It is written on one line.
template <class Owner, class Type>
[[nodiscard]] Key<Owner> optional_section(const char* name, std::optional<Type> Owner::*member,
                                          const Keys<Type>& keys) {
  return {
      name, [=](const Field& field, Owner& owner) { read_keys(field, keys, (owner.*member).emplace()); },
      [=](const Owner& owner) { return owner.*member ? write_keys(keys, *(owner.*member), Layout::line) : Yaml(); }};
}

}  // namespace lento
