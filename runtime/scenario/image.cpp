#include <cstring>
#include <png.h>

#include <fmt/format.h>

#include "runtime/base/limits.hpp"
#include "runtime/base/text_file.hpp"
#include "runtime/scenario/image.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {
namespace {

constexpr const char* image_remedy = "get the whole file, or save the map again";

void require_size(const std::string& name, std::uint64_t width, std::uint64_t height) {
  if (width > 0 && height > 0 && width <= limits::map_cells / height) return;
  throw InputError(
      {name}, fmt::format("the image has {} by {} cells, and a map may have 1 to {}", width, height, limits::map_cells),
      "crop it, or save it at a coarser resolution");
}

/// libpng's simpler interface corrects the gamma, which would change the greys that the thresholds are for.
class PngReader {
 public:
  PngReader(std::string name, std::string_view bytes)
      : name_(std::move(name)),
        rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_read_fn(png_, this, take);
  }
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;

  Image read() {
    constexpr std::size_t channels = 4;
    png_read_info(png_, info_);
    const std::size_t height = png_get_image_height(png_, info_);
    Image image{png_get_image_width(png_, info_)};
    require_size(name_, image.width, height);
    png_set_expand(png_);
    png_set_scale_16(png_);
    png_set_gray_to_rgb(png_);
    png_set_add_alpha(png_, 255, PNG_FILLER_AFTER);
    const int passes = png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);
    // The passes of an interlaced image fill in the same rows, and any other needs only one at a time.
    const std::size_t stride = channels * image.width;
    std::vector<png_byte> rows(passes > 1 ? stride * height : stride);
    for (int pass = 1; pass <= passes; ++pass) {
      for (std::size_t row = 0; row < height; ++row) {
        png_byte* color = &rows[passes > 1 ? row * stride : 0];
        png_read_row(png_, color, nullptr);
        for (const png_byte* end = color + stride; pass == passes && color < end; color += channels)
          image.pixels.push_back(
              {static_cast<std::uint8_t>((color[0] + color[1] + color[2] + 1) / 3), color[3] == 255});
      }
    }
    png_read_end(png_, nullptr);
    return image;
  }

 private:
  [[noreturn]] static void fail(png_structp png, png_const_charp cause) {
    throw InputError({static_cast<PngReader*>(png_get_error_ptr(png))->name_},
                     std::string("the PNG is broken: ") + cause, image_remedy);
  }

  static void take(png_structp png, png_bytep to, std::size_t count) {
    std::string_view& rest = static_cast<PngReader*>(png_get_io_ptr(png))->rest_;
    if (count > rest.size()) fail(png, "it ends early");
    std::memcpy(to, rest.data(), count);
    rest.remove_prefix(count);
  }

  std::string name_;
  std::string_view rest_;
  png_structp png_;
  png_infop info_;
};

/// The next number of a PGM's text, after any comments.
std::uint64_t take_number(const std::string& name, std::string_view& rest) {
  constexpr std::string_view blanks = " \t\r\n";
  rest.remove_prefix(std::min(rest.find_first_not_of(blanks), rest.size()));
  while (rest.starts_with('#')) {
    rest.remove_prefix(std::min(rest.find_first_of("\r\n"), rest.size()));
    rest.remove_prefix(std::min(rest.find_first_not_of(blanks), rest.size()));
  }
  const std::string_view word = rest.substr(0, rest.find_first_of(" \t\r\n#"));
  rest.remove_prefix(word.size());
  if (const std::optional<std::uint64_t> number = parse_count(word)) return *number;
  throw InputError({name},
                   word.empty() ? "the PGM ends early" : "the PGM has " + in_quotes(word) + " where a number belongs",
                   image_remedy);
}

Image read_pgm(const std::string& name, std::string_view rest) {
  constexpr std::uint64_t most_white = 65'535;
  const bool is_text = rest[1] == '2';
  rest.remove_prefix(2);
  const std::uint64_t width = take_number(name, rest);
  const std::uint64_t height = take_number(name, rest);
  const std::uint64_t white = take_number(name, rest);
  require_size(name, width, height);
  if (white == 0 || white > most_white)
    throw InputError({name}, fmt::format("the PGM's greatest grey is {}", white), image_remedy);
  rest.remove_prefix(std::min<std::size_t>(1, rest.size()));
  const std::size_t depth = is_text || white < 256 ? 1 : 2;
  // A byte too many, as from line ends that were converted, would shift every row.
  if (is_text
          ? rest.size() < width * height
          : rest.size() != depth * width * height && rest.substr(std::min(rest.size(), depth * width * height)) != "\n")
    throw InputError({name}, fmt::format("the PGM has {} bytes for {} by {} cells", rest.size(), width, height),
                     image_remedy);
  Image image{width, std::vector<Image::Pixel>(width * height)};
  for (Image::Pixel& pixel : image.pixels) {
    std::uint64_t grey = is_text ? take_number(name, rest) : 0;
    for (std::size_t byte = 0; !is_text && byte < depth; ++byte, rest.remove_prefix(1))
      grey = 256 * grey + static_cast<std::uint8_t>(rest[0]);
    if (grey > white)
      throw InputError({name}, fmt::format("the PGM has the grey {}, above its greatest of {}", grey, white),
                       image_remedy);
    pixel.grey = static_cast<std::uint8_t>(white == 255 ? grey : (255 * grey + white / 2) / white);
  }
  return image;
}

}  // namespace

Image read_image(const std::filesystem::path& path) {
  const std::string bytes = read_bytes(path, 4 * limits::map_cells);
  if (bytes.starts_with("\x89PNG")) return PngReader(path.string(), bytes).read();
  if (bytes.starts_with("P5") || bytes.starts_with("P2")) return read_pgm(path.string(), bytes);
  throw InputError({path.string()}, "the image is neither a PGM nor a PNG", "save it as one of them");
}

}  // namespace lento
