#pragma once

#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <vector>

#include <lento/runtime/network/input_error.hpp>

namespace lento {

inline constexpr const char* restore_remedy = "restore the run folder as Lento wrote it";

/// Streams a CSV file that Lento wrote: a header, commas, and cells as `csv_cell` quotes them. It applies none of the
/// rules for people's tables, so changing those cannot change what a stored folder means. Throws InputError.
class CsvReader {
 public:
  /// Reads the header.
  explicit CsvReader(const std::filesystem::path& path);

  /// Moves to the next row. A last line without its newline was cut off by a kill, and is left out.
  bool next();
  void require_header(std::string_view header) const;
  /// For a file that is written whole, once `next` has returned false: refuses a last line that was left out.
  void require_whole() const;

  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  [[nodiscard]] std::optional<std::size_t> column(std::string_view name) const;
  /// Empty beyond the row's last cell. It is valid until `next`.
  [[nodiscard]] std::string_view text(std::size_t column) const;
  /// Refuses a cell that is no finite number.
  [[nodiscard]] double number(std::size_t column) const;
  [[nodiscard]] const Place& place() const { return place_; }

 private:
  void split_line();

  Place place_;
  std::ifstream file_;
  std::string line_;
  std::vector<std::string_view> cells_;  ///< They point into `line_`.
  std::vector<std::string> header_;
};

}  // namespace lento
