#include <fmt/format.h>

#include "runtime/analysis/markup.hpp"
#include "runtime/analysis/report/page.hpp"
#include "runtime/log/files.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {
namespace {

// The build turns page.css and player.js into string literals.
constexpr std::string_view style_sheet =
#include "page.css.inc"
    ;
constexpr std::string_view player_script =
#include "player.js.inc"
    ;

}  // namespace

Page::Page(std::filesystem::path path, std::string title, std::string_view subtitle)
    : path_(std::move(path)),
      title_(std::move(title)),
      body_(fmt::format("<h1>{}</h1>\n<p class=\"subtitle\">{}</p>\n", escaped(title_), escaped(subtitle))) {}

void Page::warning(std::string_view text) {
  body_ += fmt::format("<p class=\"warning\" role=\"alert\"><strong>Warning:</strong> {}.</p>\n", escaped(text));
}

void Page::answers(std::span<const Answer> answers) {
  body_ += "<div class=\"answers\">\n";
  for (const Answer& answer : answers)
    body_ += fmt::format("<div{}><strong>{}</strong><p>{}</p></div>\n", answer.is_failure ? R"( class="failure")" : "",
                         escaped(answer.headline), escaped(answer.detail));
  body_ += "</div>\n";
}

void Page::heading(std::string_view text) { body_ += fmt::format("<h2>{}</h2>\n", escaped(text)); }

void Page::paragraph(std::string_view text) { body_ += fmt::format("<p>{}</p>\n", escaped(text)); }

void Page::table(const TextTable& rows) {
  body_ += "<div class=\"table\"><table>\n";
  for (const auto& row : rows) {
    body_ += "<tr>";
    for (const std::string& cell : row)
      body_ += fmt::format("<{0}>{1}</{0}>", &row == rows.data() ? "th" : "td", escaped(cell));
    body_ += "</tr>\n";
  }
  body_ += "</table></div>\n";
}

void Page::markup(std::string_view html) { body_ += html; }

std::string Page::save_figure(const std::string& name, std::string_view svg, std::string_view link_text) {
  const std::filesystem::path folder = path_.parent_path() / files::figures;
  create_folder(folder);
  write_whole_file(folder / (name + ".svg"), svg);
  return fmt::format(R"(<a href="{}/{}.svg">{}</a>)", files::figures, name, escaped(link_text));
}

void Page::figure(const std::string& name, const Chart& chart) {
  const std::string svg = chart.to_svg();
  body_ += fmt::format("<figure>{}<figcaption>{}</figcaption></figure>", svg, save_figure(name, svg, name + ".svg"));
}

std::filesystem::path Page::write() {
  write_whole_file(path_, fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,"><title>{}</title><style>{}</style></head>
<body><main>
{}<footer>Lento {}, after “Structural Adaptivity of Directed Networks” by Pan, Shao, Mesbahi, Li and Xi.</footer>
</main><script>{}</script></body></html>
)",
                                      escaped(title_), style_sheet, body_, LENTO_VERSION, player_script));
  return path_;
}

}  // namespace lento
