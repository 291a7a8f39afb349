#pragma once

#include <array>
#include <string>

#include <lento/runtime/network/network.hpp>

/// What all figures share. They use attributes rather than style sheets, so that any SVG tool shows them alike.
namespace lento::svg {

// Okabe and Ito's colors, which stay distinct under the common kinds of color blindness.
inline constexpr const char* blue = "#0072B2";
inline constexpr const char* orange = "#E69F00";
inline constexpr const char* green = "#009E73";
inline constexpr const char* vermilion = "#D55E00";
inline constexpr const char* sky = "#56B4E9";
inline constexpr const char* purple = "#CC79A7";
inline constexpr const char* mint = "#A6DDCB";  // Green, lightened to lie behind a line.
inline constexpr const char* ink = "#222222";
inline constexpr const char* gray = "#8A8A8A";
inline constexpr std::array palette{blue, vermilion, green, purple, orange, sky, ink};

inline constexpr double font_size = 13;
// On a narrow screen the page enlarges a figure's text by this much, so sizes are in em and layouts leave room.
inline constexpr double chart_text_growth = 1.25;
inline constexpr double film_text_growth = 1.65;

[[nodiscard]] std::string document(double width, double height, std::string_view title, std::string_view body);

/// `attributes` are markup; `content` is a user's text.
[[nodiscard]] std::string text(Position at, std::string_view content, std::string_view attributes = "");

/// Roughly, for laying labels out.
[[nodiscard]] double text_width(std::string_view content);

/// At most `letters` long.
[[nodiscard]] std::string shortened(std::string_view content, std::size_t letters);

}  // namespace lento::svg
