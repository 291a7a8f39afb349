#include <fmt/format.h>

#include "runtime/base/limits.hpp"
#include "runtime/network/formats/matrix.hpp"
#include "runtime/network/formats/readers.hpp"
#include "runtime/table/table.hpp"

namespace lento {
namespace {

struct Banner {
  bool dense = false;
  bool pattern = false;
  double mirror = 0;  ///< Entry (j, i) over entry (i, j) where only one triangle is stored, else 0.
};

Banner read_banner(const TextFile& file) {
  std::string_view text = trim(file.content);
  const std::string line = lowercase(take_line(text));
  const auto says = [&](std::string_view word) { return line.find(word) != std::string::npos; };
  if (!says("matrixmarket") || says("complex") || says("hermitian") || says("coordinate") == says("array")) {
    throw InputError({file.name, 1}, in_quotes(line) + " is not the banner of a real matrix",
                     "start with %%MatrixMarket matrix coordinate real general, or use --format edges");
  }
  const double mirror = says("skew") ? -1 : 1;
  return {says("array"), says("pattern"), says("symmetric") ? mirror : 0};
}

std::uint64_t count_at(const Table& table, const Row& row, std::size_t column, std::uint64_t least,
                       std::uint64_t most) {
  const auto count = parse_count(row.at(column));
  if (count && *count >= least && *count <= most) return *count;
  throw InputError(table.place_of(row),
                   fmt::format("{} in column {} is not a whole number from {} to {}", in_quotes(row.at(column)),
                               column + 1, least, most),
                   "correct it, or use a smaller network");
}

}  // namespace

LoadedNetwork read_matrix_market(const TextFile& file, const ReadOptions& options) {
  const Banner banner = read_banner(file);
  const Table table(file);
  RowReader rows = table.rows();
  Row row;
  rows.next(row);
  const Place size_place = table.place_of(row);
  const std::uint64_t size = count_at(table, row, 0, 1, limits::agents);
  MatrixEntries entries(size_place, size, count_at(table, row, 1, 1, limits::agents));
  const std::uint64_t skipped_diagonal = banner.mirror < 0 ? 1 : 0;
  const std::uint64_t dense_count = banner.mirror == 0 ? size * size : size * (size + 1) / 2 - skipped_diagonal * size;
  const std::uint64_t claimed = banner.dense ? dense_count : count_at(table, row, 2, 0, limits::links);

  std::uint64_t found = 0;
  std::uint64_t i = skipped_diagonal;
  std::uint64_t j = 0;
  for (; rows.next(row); ++found) {
    if (found == claimed)
      throw InputError(table.place_of(row),
                       fmt::format("this entry is past the {} that line {} announces", claimed, size_place.line),
                       "correct that count");
    const std::size_t cells = (banner.dense ? 0U : 2U) + (banner.pattern ? 0U : 1U);
    if (row.cells.size() != cells)
      throw InputError(table.place_of(row),
                       fmt::format("the entry has {} cells, but the banner asks for {}", row.cells.size(), cells),
                       "correct the entry or the banner");
    if (!banner.dense) {
      i = count_at(table, row, 0, 1, size) - 1;
      j = count_at(table, row, 1, 1, size) - 1;
    }
    const double value = banner.pattern ? 1 : table.number(row, cells - 1);
    entries.add(i, j, value, row.line);
    if (i != j) entries.add(j, i, banner.mirror * value, row.line);
    if (banner.dense && ++i == size) {  // Column by column.
      ++j;
      i = banner.mirror == 0 ? 0 : j + skipped_diagonal;
    }
  }
  if (found < claimed)
    throw InputError(size_place, fmt::format("this line claims {} entries, but {} follow", claimed, found),
                     "get the whole file, or correct the count");
  return std::move(entries).to_network("Matrix Market", options);
}

}  // namespace lento
