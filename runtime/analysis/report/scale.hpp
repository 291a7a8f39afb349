#pragma once

#include "runtime/analysis/report/chart.hpp"

namespace lento {

/// Maps an axis's values to a stretch of the page.
class Scale {
 public:
  /// `margin` widens `values` by that part at both ends.
  Scale(Range values, bool logarithmic, Range pixels, double margin);

  /// Stays within a few widths of the page, however far out the value is.
  [[nodiscard]] double operator()(double value) const;
  /// On a linear scale.
  [[nodiscard]] double value_at(double pixel) const {
    return values_.low + (pixel - pixels_.low) / (pixels_.high - pixels_.low) * (values_.high - values_.low);
  }
  [[nodiscard]] std::vector<Tick> round_ticks() const;
  [[nodiscard]] double units_per_pixel() const;
  /// Shows more around the same middle.
  void zoom_out_to(double units_per_pixel);

 private:
  Range values_;  ///< Exponents, if logarithmic.
  bool logarithmic_;
  Range pixels_;
};

}  // namespace lento
