#pragma once

#include "runtime/table/table.hpp"

namespace lento {

/// What the start of a text shows of its format.
struct Looks {
  explicit Looks(std::string_view content);

  /// For the looks of tables. `of_table` must outlive it.
  void take_rows(const Table& of_table);

  std::string_view text;
  std::string opening;  ///< In lower case, without comments and blank lines.
  std::size_t first_line = 1;
  const Table* table = nullptr;
  std::span<const Row> rows;
};

/// Whether a text has the looks of a format. signatures.cpp lists them.
namespace looks {

[[nodiscard]] bool dimacs(const Looks& file);
[[nodiscard]] bool dot(const Looks& file);
[[nodiscard]] bool gdf(const Looks& file);
[[nodiscard]] bool gexf(const Looks& file);
[[nodiscard]] bool gml(const Looks& file);
[[nodiscard]] bool json(const Looks& file);
[[nodiscard]] bool leda(const Looks& file);
[[nodiscard]] bool literal(const Looks& file);
[[nodiscard]] bool matpower(const Looks& file);
[[nodiscard]] bool octave(const Looks& file);
[[nodiscard]] bool pajek(const Looks& file);
[[nodiscard]] bool printed_python(const Looks& file);
[[nodiscard]] bool sparse_display(const Looks& file);
[[nodiscard]] bool tntp(const Looks& file);
[[nodiscard]] bool ucinet(const Looks& file);
[[nodiscard]] bool xml(const Looks& file);
[[nodiscard]] bool yaml(const Looks& file);

// These need the rows.
[[nodiscard]] bool adjacency_list(const Looks& file);
[[nodiscard]] bool arrows(const Looks& file);
[[nodiscard]] bool incidence(const Looks& file);
[[nodiscard]] bool lgl(const Looks& file);
[[nodiscard]] bool link_columns(const Looks& file);
[[nodiscard]] bool metis(const Looks& file);
[[nodiscard]] bool neighbor_columns(const Looks& file);
[[nodiscard]] bool neighbor_lists(const Looks& file);
[[nodiscard]] bool sif(const Looks& file);
[[nodiscard]] bool spaced_names(const Looks& file);
[[nodiscard]] bool tgf(const Looks& file);
[[nodiscard]] bool two_mode(const Looks& file);

}  // namespace looks
}  // namespace lento
