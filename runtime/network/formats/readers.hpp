#pragma once

#include <optional>

#include "runtime/base/text_file.hpp"
#include <lento/runtime/network/builder.hpp>
#include <lento/runtime/network/read_options.hpp>

namespace lento {

class Table;

/// Where a dense matrix lies in a table.
struct MatrixLayout {
  std::size_t size = 0;
  std::size_t first_row = 0;  ///< Of numbers, as an index into the table's rows.
  bool column_labels = false;
  bool row_labels = false;
  bool total_column = false;       ///< After the last agent's.
  std::size_t remark_columns = 0;  ///< Of text, after those.
  bool labels_last = false;        ///< The rows' labels follow their numbers.
};

/// Nothing if the table is an edge table. Throws if it could be either, or is a damaged matrix.
[[nodiscard]] std::optional<MatrixLayout> find_matrix_layout(const Table& table, const ReadOptions& options);

[[nodiscard]] LoadedNetwork read_edge_table(const Table& table, const ReadOptions& options);
[[nodiscard]] LoadedNetwork read_dense_matrix(const Table& table, const MatrixLayout& layout,
                                              const ReadOptions& options);
[[nodiscard]] LoadedNetwork read_matrix_literal(const TextFile& file, const ReadOptions& options);
[[nodiscard]] LoadedNetwork read_matrix_market(const TextFile& file, const ReadOptions& options);
/// `is_on_disk` says that the file `name` holds just these bytes.
[[nodiscard]] LoadedNetwork read_mat_file(const std::string& name, std::string_view bytes, bool is_on_disk,
                                          const ReadOptions& options);
[[nodiscard]] LoadedNetwork read_graphml(const TextFile& file, const ReadOptions& options);
[[nodiscard]] LoadedNetwork read_node_link(const TextFile& file, const ReadOptions& options);
[[nodiscard]] LoadedNetwork read_gml(const TextFile& file, const ReadOptions& options);

}  // namespace lento
