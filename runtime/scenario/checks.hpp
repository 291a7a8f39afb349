#pragma once

#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// Checks single settings of a plan in the making. `path` names the setting, and finds its place.
class Checks {
 public:
  /// `dropped` are the agents that `keep` removed.
  Checks(const Plan& plan, const Places& places, std::span<const std::string> dropped = {})
      : plan_(plan), places_(places), dropped_(dropped) {}

  [[noreturn]] void refuse(const std::string& path, std::string_view problem, std::string_view remedy) const;

  void positive(const std::string& path, double number) const;
  void not_negative(const std::string& path, double number) const;
  void chance(const std::string& path, double number) const;
  [[nodiscard]] AgentId agent(const std::string& path, const std::string& name) const;
  /// With one number an axis.
  [[nodiscard]] Value value(const std::string& path, const Value& value) const;
  [[nodiscard]] Step time(const std::string& path, double time) const;

 private:
  const Plan& plan_;
  const Places& places_;
  std::span<const std::string> dropped_;
};

}  // namespace lento
