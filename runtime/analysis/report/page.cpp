#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/markup.hpp"
#include "runtime/analysis/report/page.hpp"
#include "runtime/log/files.hpp"
#include "runtime/log/ownership.hpp"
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
      taken_names_(figures_of_other_pages(path_)),
      body_(fmt::format("<h1>{}</h1>\n<p class=\"subtitle\">{}</p>\n", escaped(title_), escaped(subtitle))) {
  require_replaceable(path_, FileKind::page);
}

void Page::verdict(const Answer& answer) {
  body_ += fmt::format("<p class=\"verdict{}\"><strong>{}:</strong> {}</p>\n", answer.is_failure ? " failure" : "",
                       escaped(answer.headline), escaped(answer.detail));
}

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
    // On a narrow screen each cell stands on a line of its own, beside its label.
    for (std::size_t column = 0; column < row.size(); ++column) {
      body_ += &row == rows.data()
                   ? fmt::format("<th>{}</th>", escaped(row[column]))
                   : fmt::format(R"(<td data-label="{}">{}</td>)", escaped(rows[0].at(column)), escaped(row[column]));
    }
    body_ += "</tr>\n";
  }
  body_ += "</table></div>\n";
}

void Page::folded(std::string_view title, std::span<const std::string> items) {
  body_ += fmt::format("<details><summary>{}</summary><p>{}</p></details>\n", escaped(title),
                       escaped(fmt::format("{}", fmt::join(items, ", "))));
}

void Page::markup(std::string_view html) { body_ += html; }

std::string Page::save_figure(const std::string& name, std::string_view svg) {
  const std::filesystem::path folder = path_.parent_path() / files::figures;
  create_folder(folder);
  std::string file = name + ".svg";
  for (int number = 2; taken_names_.contains(file) || !may_replace(folder / file, FileKind::figure); ++number)
    file = fmt::format("{}.{}.svg", name, number);
  write_whole_file(folder / file, svg);
  return fmt::format(R"(<a href="{0}/{1}">{1}</a>)", files::figures, file);
}

void Page::figure(const std::string& name, const Chart& chart) {
  const std::string svg = chart.to_svg();
  body_ += fmt::format("<figure>{}<figcaption>{}</figcaption></figure>", svg, save_figure(name, svg));
}

std::filesystem::path Page::write() {
  // The start of the footer is the mark by which `may_replace` knows a page.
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
