#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace lento {

struct Image {
  struct Pixel {
    std::uint8_t grey = 0;  ///< The mean of its colors.
    bool is_opaque = true;
  };

  std::size_t width = 0;
  std::vector<Pixel> pixels{};  ///< Row after row from the top.
};

/// A PNG, or a PGM in bytes or in text. Throws InputError.
[[nodiscard]] Image read_image(const std::filesystem::path& path);

}  // namespace lento
