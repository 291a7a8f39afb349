#pragma once

#include <string>
#include <vector>

#include <lento/runtime/network/builder.hpp>
#include <lento/runtime/network/read_options.hpp>

namespace lento {

/// What pandas, R and spreadsheets call a row or column of sums.
[[nodiscard]] bool is_total_label(std::string_view label);

/// The nonzero entries of a square matrix from any format, and their meaning as a network.
class MatrixEntries {
 public:
  /// Throws InputError if the size is past the limit. Allocates nothing for it yet.
  MatrixEntries(Place place, std::uint64_t rows, std::uint64_t columns);

  /// Indices count from 0 and are in range.
  void add(std::size_t row, std::size_t column, double value, std::size_t line);

  /// Reads the matrix as an adjacency matrix, or as a Laplacian if its signs say so. Without `labels`, agents are
  /// numbered from 1.
  [[nodiscard]] LoadedNetwork to_network(std::string format, const ReadOptions& options,
                                         std::span<const std::string> labels = {}) &&;

 private:
  Place place_;
  std::size_t size_;
  std::vector<Link> entries_;  ///< The row as source, the column as target.
};

}  // namespace lento
