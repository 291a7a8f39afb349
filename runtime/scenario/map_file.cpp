#include <fmt/format.h>

#include "runtime/base/limits.hpp"
#include "runtime/log/files.hpp"
#include "runtime/scenario/field.hpp"
#include "runtime/scenario/image.hpp"
#include "runtime/scenario/map_file.hpp"
#include "runtime/table/column_names.hpp"
#include <lento/agents/wire.hpp>
#include <lento/runtime/log/output.hpp>

namespace lento {
namespace {

enum class MapMode : std::uint8_t { trinary, scale, raw };

}  // namespace

template <>
struct Choices<MapMode> {
  static constexpr std::array names{"trinary", "scale", "raw"};
};

namespace {

double threshold_in(const Field& field) {
  const auto threshold = field.as<double>();
  if (!(threshold >= 0 && threshold <= 1))
    field.refuse(fmt::format("{} is no share", threshold), "give one from 0 to 1");
  return threshold;
}

/// Nav2's saver writes unknown cells in this grey, and beside it a free_thresh of 0.25 that would make them free.
constexpr std::uint8_t unknown_grey = 205;

/// The cell for a pixel of each grey. What `scale` grades between the thresholds is unknown.
std::array<std::uint8_t, 256> cells_by_grey(const Field& top) {
  constexpr double full_percent = 100;
  MapMode mode = MapMode::trinary;
  top.read_key("mode", mode);
  const Field negate = top.required("negate", "0");
  const std::optional<double> number = parse_number(negate.yaml().text);
  const bool is_negated = number ? *number != 0 : negate.as<bool>();
  const Field free_field = top.required("free_thresh", "0.196");
  const double free = threshold_in(free_field);
  const double occupied = threshold_in(top.required("occupied_thresh", "0.65"));
  if (free > occupied)
    free_field.refuse(fmt::format("{} is above the occupied_thresh of {}", free, occupied), "swap the two");
  std::array<std::uint8_t, 256> cells{};
  for (double grey = 0; std::uint8_t & cell : cells) {
    const double occupancy = mode == MapMode::raw ? grey / full_percent : is_negated ? grey / 255 : 1 - grey / 255;
    const bool is_unknown = grey == unknown_grey || occupancy > 1 || (occupancy > free && occupancy < occupied);
    cell = is_unknown ? OccupancyGrid::unknown : occupancy >= occupied ? 1 : 0;
    ++grey;
  }
  return cells;
}

/// x, y and yaw of the bottom left corner. A saver writes -nan as the yaw of a map that has no orientation.
Value origin_in(const Field& field) {
  Value pose;
  for (const Field& entry : field.entries()) {
    const bool lacks_yaw = pose.size() == 2 && is_one_of(lowercase(entry.yaml().text), "nan -nan .nan -.nan");
    pose.push_back(lacks_yaw ? 0 : entry.as<double>());
  }
  if (pose.size() != 3) field.refuse("this is no pose", "give x, y and yaw of the bottom left corner");
  return pose;
}

/// A saver writes the image's path on its own machine, and people then copy the two files into one folder.
std::filesystem::path image_path(const Field& field, const std::filesystem::path& folder) {
  const auto named = field.as<std::string>();
  const std::filesystem::path beside = folder / named.substr(named.find_last_of("/\\") + 1);
  std::error_code error;
  const bool was_copied = !std::filesystem::exists(folder / named, error) && std::filesystem::exists(beside, error);
  return was_copied ? beside : field.as_file();
}

std::string placing_of(const OccupancyGrid& grid) {
  return fmt::format("resolution: {}\norigin: [{}, {}, {}]\n", grid.resolution, grid.origin.x(), grid.origin.y(),
                     grid.yaw);
}

}  // namespace

std::shared_ptr<const OccupancyGrid> read_map(const std::filesystem::path& path) {
  constexpr std::size_t most_bytes = 1U << 20U;
  constexpr double finest = 1e-6;
  if (const std::string ending = lowercase(path.extension().string()); ending == ".pgm" || ending == ".png")
    throw InputError({path.string()}, "an image alone does not tell its scale",
                     "name the YAML file that map_server saved with it");
  const YamlValue yaml = parse_yaml(decode_text(path.string(), read_bytes(path, most_bytes)));
  if (yaml.kind != YamlValue::Kind::map)
    throw InputError({path.string()}, "this is no map's YAML file",
                     "name the one that map_server saved, with image and resolution");
  Scenario unused;
  const std::filesystem::path folder = path.parent_path();
  const Field top(yaml, "", unused, &folder);
  // Other tools add keys of their own, so only one that is given twice is refused.
  std::vector<std::string> keys(yaml.children.size());
  std::ranges::transform(yaml.children, keys.begin(), [](const YamlValue& entry) { return lowercase(entry.key); });
  top.allow_keys(keys);
  const Field resolution = top.required("resolution", "0.05");
  OccupancyGrid grid{.resolution = resolution.as<double>()};
  if (!(grid.resolution >= finest && grid.resolution <= 1 / finest))
    resolution.refuse(fmt::format("{} is no size of a cell", grid.resolution), "give it in meters, such as 0.05");
  const Value pose = origin_in(top.required("origin", "[0, 0, 0]"));
  grid.origin = {pose[0], pose[1]};
  grid.yaw = pose[2];
  const std::array<std::uint8_t, 256> cells = cells_by_grey(top);

  const Field image_file = top.required("image", "office.pgm");
  const Image image = read_image(image_path(image_file, folder));
  grid.width = image.width;
  grid.blocked.reserve(image.pixels.size());
  for (std::size_t end = image.pixels.size(); end > 0; end -= image.width) {
    for (const Image::Pixel& pixel : std::span(image.pixels).subspan(end - image.width, image.width))
      grid.blocked.push_back(pixel.is_opaque ? cells.at(pixel.grey) : OccupancyGrid::unknown);
  }
  if (std::ranges::count(grid.blocked, 0) == 0)
    image_file.refuse("no cell is free", "check negate, mode and free_thresh");
  return std::make_shared<const OccupancyGrid>(std::move(grid));
}

std::string stored_map_name(const OccupancyGrid& grid) {
  const std::string_view cells(reinterpret_cast<const char*>(grid.blocked.data()), grid.blocked.size());
  return fmt::format("{}/{:016x}.yaml", files::maps,
                     sender_id(fmt::format("{}{} {}", placing_of(grid), grid.width, sender_id(cells))));
}

void store_map(const OccupancyGrid& grid, const std::filesystem::path& folder) {
  constexpr char white = '\xFE';
  const std::filesystem::path file = folder / stored_map_name(grid);
  const std::filesystem::path image_file = std::filesystem::path(file).replace_extension(".pgm");
  std::string image = fmt::format("P5\n{} {}\n255\n", grid.width, grid.height());
  for (std::size_t end = grid.blocked.size(); end > 0; end -= grid.width) {
    for (const std::uint8_t blocked : std::span(grid.blocked).subspan(end - grid.width, grid.width))
      image += blocked == OccupancyGrid::unknown ? static_cast<char>(unknown_grey) : blocked != 0 ? '\0' : white;
  }
  create_folder(file.parent_path());
  write_whole_file(image_file, image);
  write_whole_file(file, fmt::format("image: {}\n{}negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n",
                                     image_file.filename().string(), placing_of(grid)));
}

}  // namespace lento
