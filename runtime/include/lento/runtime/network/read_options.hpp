#pragma once

#include <array>
#include <cstdint>
#include <string>

#include <lento/runtime/network/choice.hpp>

namespace lento {

enum class Format : std::uint8_t { automatic, edges, matrix, literal, matrix_market, mat, graphml, gml, json };

template <>
struct Choices<Format> {
  static constexpr std::array names{"auto", "edges", "matrix", "literal", "mtx", "mat", "graphml", "gml", "json"};
};

/// What a matrix has in its rows. Control papers put listeners there; NetworkX and MATLAB's digraph put sources.
enum class Rows : std::uint8_t { sources, listeners };

template <>
struct Choices<Rows> {
  static constexpr std::array names{"sources", "listeners"};
};

struct ReadOptions {
  Format format = Format::automatic;
  std::optional<Rows> rows{};   ///< Required for a matrix that is not symmetric.
  std::string source_column{};  ///< A name, or a number from 1.
  std::string target_column{};
  std::string weight_column{};  ///< In GraphML, GML, JSON and NetworkX's dictionaries: the attribute.
  std::string variable{};       ///< Which matrix of a .mat or .m file.
  bool ignore_weights = false;
  bool two_way = false;
  bool reverse = false;  ///< The file has each link from its listener to its source.
};

}  // namespace lento
