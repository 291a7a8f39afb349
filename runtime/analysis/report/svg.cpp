#include <fmt/format.h>

#include "runtime/analysis/markup.hpp"
#include "runtime/analysis/report/svg.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento::svg {

std::string document(double width, double height, std::string_view title, std::string_view body) {
  // The role and the font are the mark by which `may_replace` knows a figure.
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" role="img" )"
      R"(font-family="Helvetica, Arial, sans-serif" font-size="{2}" fill="{3}"><title>{4}</title>)"
      R"(<rect width="{0}" height="{1}" fill="white"/>)"
      "\n{5}</svg>\n",
      width, height, font_size, ink, escaped(title), body);
}

std::string text(Position at, std::string_view content, std::string_view attributes) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" {}>{}</text>)"
                     "\n",
                     at.x, at.y, attributes, escaped(content));
}

double text_width(std::string_view content) { return 0.58 * font_size * static_cast<double>(count_letters(content)); }

std::string shortened(std::string_view content, std::size_t letters) {
  return count_letters(content) <= letters ? std::string(content)
                                           : std::string(first_letters(content, letters - 1)) + "…";
}

}  // namespace lento::svg
