#pragma once

#include <string>

#include <fmt/format.h>

/// Pieces of the JSON schemas that an MCAP file carries.
namespace lento {

[[nodiscard]] inline std::string object_schema(std::string_view properties) {
  return fmt::format(R"({{"type":"object","properties":{{{}}}}})", properties);
}

[[nodiscard]] inline std::string property(std::string_view name, std::string_view type) {
  return fmt::format(R"("{}":{{"type":"{}"}})", name, type);
}

}  // namespace lento
