#include <zlib.h>

#include <fmt/format.h>

#include "runtime/scenario/map_file.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

using Cells = std::vector<std::uint8_t>;

std::string big_endian(std::uint64_t number) {
  std::string bytes;
  for (const unsigned shift : {24U, 16U, 8U, 0U}) bytes += static_cast<char>(number >> shift);
  return bytes;
}

/// Of one row, whose `color_type` is 0 for greys and 6 for red, green, blue and alpha.
std::string png_of(std::uint32_t width, char color_type, const std::string& row) {
  const auto chunk = [](const std::string& typed) {
    return big_endian(typed.size() - 4) + typed +
           big_endian(crc32_z(0, reinterpret_cast<const Bytef*>(typed.data()), typed.size()));
  };
  const std::string plain = '\0' + row;
  uLongf size = compressBound(plain.size());
  std::string packed(size, '\0');
  compress(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(plain.data()), plain.size());
  return "\x89PNG\r\n\x1A\n" +
         chunk("IHDR" + big_endian(width) + big_endian(1) + '\x08' + color_type + std::string(3, '\0')) +
         chunk("IDAT" + packed.substr(0, size)) + chunk("IEND");
}

constexpr std::uint8_t unknown = OccupancyGrid::unknown;

OccupancyGrid map_of(const std::string& image, const std::string& keys = "negate: 0") {
  const Scratch scratch;
  written(scratch / "floor.img", image);
  return *read_map(written(scratch / "floor.yaml",
                           "image: floor.img\nresolution: 0.5\norigin: [1, 2, 0.3]\n"
                           "occupied_thresh: 0.65\nfree_thresh: 0.196\n" +
                               keys));
}

TEST_SUITE("scenario") {
  TEST_CASE("a map's first row is the image's last, and only what is known to be free is") {
    const OccupancyGrid grid = map_of("P2 # a comment\n3 2 255\n254 205 0\n0 254 254\n");
    CHECK(grid.blocked == Cells{1, 0, 0, 0, unknown, 1});
    CHECK((grid.width == 3 && grid.resolution == 0.5 && grid.origin.y() == 2 && grid.yaw == 0.3));
    const std::string greys("\xFE\xCD\x80\x0A\x00", 5);
    for (const std::string& image : {"P5\n5 1\n255\n" + greys, png_of(5, 0, greys)}) {
      CHECK(map_of(image).blocked == Cells{0, unknown, unknown, 1, 1});
      CHECK(map_of(image, "negate: 0\nmode: scale").blocked == Cells{0, unknown, unknown, 1, 1});
      CHECK(map_of(image, "negate: 1").blocked == Cells{1, unknown, unknown, 0, 0});
      CHECK(map_of(image, "negate: 0\nmode: raw").blocked == Cells{unknown, unknown, unknown, 0, 0});
    }
    CHECK(map_of(png_of(2, 6, "\xFE\xFE\xFE\xFF\xFE\xFE\xFE\x80"), "negate: 0\nmode: scale").blocked ==
          Cells{0, unknown});
  }

  TEST_CASE("a stored map keeps its free, occupied and unknown cells apart") {
    const Scratch scratch;
    const OccupancyGrid grid{3, {0, 1, unknown}, 0.5};
    store_map(grid, scratch / "run");
    CHECK(read_map(scratch / "run" / stored_map_name(grid))->blocked == grid.blocked);
  }

  TEST_CASE("a map is read as its saver left it: unknown grey, a yaw that is no number, and another machine's path") {
    const Scratch scratch;
    written(scratch / "floor.pgm", "P2 4 1 255 254 206 205 204");
    const auto saved_with = [&](const std::string& image, const std::string& origin) {
      return *read_map(written(scratch / "floor.yaml",
                               fmt::format("image: {}\nresolution: 1\norigin: {}\nnegate: 0\noccupied_thresh: 0.65\n"
                                           "free_thresh: 0.25\n",
                                           image, origin)));
    };
    for (const char* image : {"floor.pgm", "/home/somebody/maps/floor.pgm", "C:\\maps\\floor.pgm"}) {
      for (const char* origin : {"[1, 2, 0]", "[1, 2, -nan]", "[1, 2, nan]", "[1, 2, .NaN]"}) {
        const OccupancyGrid grid = saved_with(image, origin);
        CHECK(grid.blocked == Cells{0, 0, unknown, 0});
        CHECK(grid.yaw == 0);
      }
    }
    check_contains(refusal_of([&] { saved_with("floor.pgm", "[-nan, 2, 0]"); }), {"floor.yaml:3", "'-nan'"});
    check_contains(refusal_of([&] { saved_with("/maps/other.pgm", "[1, 2, 0]"); }), {"no file '/maps/other.pgm'"});
  }

  TEST_CASE("an image that is cut anywhere, too large or of another kind is refused with its name") {
    const std::string greys(6, '\xFE');
    for (const std::string& image : {"P5\n3 2\n255\n" + greys, png_of(6, 0, greys)}) {
      for (std::size_t size = 0; size < image.size(); ++size)
        check_contains(refusal_of([&] { map_of(image.substr(0, size)); }), {"floor.img"});
    }
    check_contains(refusal_of([] { map_of("P5 90000 90000 255\n"); }), {"90000 by 90000", "crop it"});
    check_contains(refusal_of([] { map_of("GIF89a"); }), {"neither a PGM nor a PNG"});
    check_contains(refusal_of([] { map_of("P2 1 1 255 0"); }), {"floor.yaml:1", "no cell is free"});
    check_contains(refusal_of([] { map_of("P2 1 1 255 254", "negate: 0\nnegate: 1"); }), {"given twice"});
  }
}

}  // namespace
}  // namespace lento::test
