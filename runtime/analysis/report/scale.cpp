#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "runtime/analysis/report/scale.hpp"
#include <lento/runtime/analysis/wording.hpp>

namespace lento {
namespace {

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
double round_spacing(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

std::string linear_label(double value, double spacing) {
  if (value == 0 || spacing < 5000 || spacing >= 1e9) return rounded(value, 11);
  return spacing < 5e5 ? rounded(value / 1e3, 11) + "k" : rounded(value / 1e6, 11) + "M";
}

std::string power_label(double exponent) {
  if (exponent >= 0 && exponent <= 3) return rounded(std::pow(10, exponent));
  constexpr std::array raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string label = "10";
  for (const char digit : fmt::format("{:.0f}", exponent))
    label += digit == '-' ? "⁻" : raised.at(static_cast<std::size_t>(digit - '0'));
  return label;
}

}  // namespace

Scale::Scale(Range values, bool logarithmic, Range pixels, double margin)
    : values_(values), logarithmic_(logarithmic), pixels_(pixels) {
  if (logarithmic) values_ = {std::log10(values.low), std::log10(values.high)};
  if (logarithmic && values_.high - values_.low < 2) values_ = {std::floor(values_.low), std::floor(values_.high) + 1};
  const double magnitude = std::max(std::abs(values_.low), std::abs(values_.high));
  const double span = values_.high - values_.low;
  const double extra = span > 1e-9 * magnitude && span > 1e-250 ? margin * span : std::max(0.5, magnitude / 10);
  values_ = {values_.low - extra, values_.high + extra};
}

double Scale::operator()(double value) const {
  const double part =
      ((logarithmic_ ? std::log10(std::max(value, 1e-300)) : value) - values_.low) / (values_.high - values_.low);
  return pixels_.low + std::clamp(part, -10.0, 10.0) * (pixels_.high - pixels_.low);
}

std::vector<Tick> Scale::round_ticks() const {
  constexpr double least_pixels_apart = 45;
  const double least = least_pixels_apart * units_per_pixel();
  const double spacing =
      logarithmic_ ? std::ceil(least * 0.7) : round_spacing(least * (pixels_.high > pixels_.low ? 1.4 : 0.8));
  std::vector<Tick> ticks;
  for (auto index = static_cast<std::int64_t>(std::ceil(values_.low / spacing));
       static_cast<double>(index) <= values_.high / spacing + 1e-9; ++index) {
    const double value = static_cast<double>(index) * spacing;
    ticks.push_back(logarithmic_ ? Tick{std::pow(10, value), power_label(value)}
                                 : Tick{value, linear_label(value, spacing)});
  }
  return ticks;
}

double Scale::units_per_pixel() const { return (values_.high - values_.low) / std::abs(pixels_.high - pixels_.low); }

void Scale::zoom_out_to(double units_per_pixel) {
  const double extra = (units_per_pixel / this->units_per_pixel() - 1) * (values_.high - values_.low) / 2;
  values_ = {values_.low - extra, values_.high + extra};
}

}  // namespace lento
