#pragma once

#include <filesystem>

namespace lento {

/// PEM files for mutual TLS: all three, or none.
struct Credentials {
  std::filesystem::path authority;  ///< The CA that signed every member's certificate.
  std::filesystem::path certificate;
  std::filesystem::path key;

  [[nodiscard]] bool given() const { return !authority.empty() || !certificate.empty() || !key.empty(); }
};

}  // namespace lento
