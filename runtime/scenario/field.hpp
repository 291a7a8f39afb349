#pragma once

#include <filesystem>
#include <optional>

#include "runtime/scenario/yaml_value.hpp"
#include <lento/runtime/scenario/scenario.hpp>

namespace lento {

/// Reads one setting as the type that it should have, and refuses it with its place and path otherwise.
class Field {
 public:
  /// Places and notes are added to `scenario`. Files are looked for from `folder`, and refused if that is null.
  Field(const YamlValue& yaml, std::string path, Scenario& scenario, const std::filesystem::path* folder);

  [[noreturn]] void refuse(std::string_view problem, std::string_view remedy) const;
  [[nodiscard]] const YamlValue& yaml() const { return *yaml_; }
  [[nodiscard]] bool is(YamlValue::Kind kind) const { return yaml_->kind == kind; }

  /// Requires a map with no other keys than these, and none twice.
  void allow_keys(const std::vector<std::string>& known) const;
  /// Nothing if the key is absent or has no value.
  [[nodiscard]] std::optional<Field> optional(std::string_view key) const;
  [[nodiscard]] Field required(std::string_view key, std::string_view example) const;
  /// A list's entries; anything else counts as a list of one.
  [[nodiscard]] std::vector<Field> entries() const;

  /// The entries of a map whose keys are agents, each given once.
  [[nodiscard]] std::vector<Field> by_agent(std::string_view example) const;

  void read(std::string& text) const;
  void read(double& number) const;
  void read(std::uint64_t& count) const;
  void read(bool& flag) const;
  void read(Value& value) const;
  void read(std::vector<std::string>& names) const;
  void read(ValuesByAgent& values) const;

  template <class Enum>
  requires std::is_enum_v<Enum>
  void read(Enum& choice) const { choice = parse_choice<Enum>(as<std::string>(), path_, yaml_->place()); }

  template <class Type>
  void read(std::optional<Type>& value) const {
    read(value.emplace());
  }

  template <class Type>
  [[nodiscard]] Type as() const {
    Type value{};
    read(value);
    return value;
  }

  [[nodiscard]] std::vector<std::string>& notes() const { return scenario_->notes; }

  /// A file that exists.
  [[nodiscard]] std::filesystem::path as_file() const;

  /// Leaves `value` at its default if the key is absent.
  template <class Type>
  void read_key(std::string_view key, Type& value) const {
    if (const auto field = optional(key)) field->read(value);
  }

 private:
  [[nodiscard]] Field child(const YamlValue& yaml, std::string_view key) const;

  const YamlValue* yaml_;
  std::string path_;
  Scenario* scenario_;
  const std::filesystem::path* folder_;
};

}  // namespace lento
