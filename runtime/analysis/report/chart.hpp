#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "runtime/analysis/report/svg.hpp"

namespace lento {

using Points = std::vector<Position>;

struct Range {
  double low = 0;
  double high = 1;
};

struct Tick {
  double value = 0;
  std::string label;
};

struct Axis {
  std::string label{};
  bool logarithmic = false;
  std::optional<Range> range{};  ///< By default that of the data. What lies outside is cut off.
  std::vector<Tick> ticks{};     ///< By default round numbers.
};

enum class Mark : std::uint8_t {
  line,
  dashed,
  dotted,
  dots,
  rings,
  area,  ///< The points are its outline.
};

struct Series {
  Points points;  ///< A y that is not a number breaks a line.
  const char* color = svg::blue;
  Mark mark = Mark::line;
  std::string label{};  ///< For the legend, which lists each label once.
  double width = 1.6;
  double opacity = 1;
};

/// A vertical line with a label above it.
struct Marker {
  double x = 0;
  std::string label;
  const char* color = svg::gray;
};

struct Chart {
  std::string title{};
  Axis x{};
  Axis y{};
  std::vector<Series> series{};
  std::vector<Marker> markers{};
  bool equal_scales = false;

  [[nodiscard]] Range data_range(double Position::*coordinate, bool positive_only) const;
  [[nodiscard]] std::string to_svg() const;
};

}  // namespace lento
