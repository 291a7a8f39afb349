#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>

#include "runtime/base/text_file.hpp"
#include "runtime/table/dialect.hpp"

namespace lento {

/// The rows of a table that may be larger than memory. A row holds until the next is read.
class RowStream {
 public:
  enum class Origin : std::uint8_t {
    log,  ///< Written by Lento, and maybe cut off by a kill: a last line without its end is left out.
    anyone,
  };

  /// Throws InputError.
  RowStream(const std::filesystem::path& path, Origin origin);
  RowStream(const RowStream&) = delete;
  RowStream& operator=(const RowStream&) = delete;

  bool next(Row& row);

  /// The run of lines that is being read.
  [[nodiscard]] const std::string& chunk() const { return chunk_; }
  [[nodiscard]] const Dialect& dialect() const { return dialect_; }
  [[nodiscard]] Place place_of(const Row& row) const { return {name_, row.line}; }

 private:
  /// The next run of whole lines, decoded. Empty at the end.
  [[nodiscard]] std::string read_chunk();

  std::string name_;
  Origin origin_;
  std::ifstream file_;
  std::string unfinished_line_;
  std::size_t line_ = 1;  ///< Of the chunk's start.
  std::string chunk_;
  Dialect dialect_;
  RowReader rows_;
};

}  // namespace lento
