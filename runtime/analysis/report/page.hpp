#pragma once

#include <filesystem>
#include <set>

#include "runtime/analysis/report/answers.hpp"
#include <lento/runtime/analysis/wording.hpp>

namespace lento {

/// An HTML page that needs no other file. All text is escaped, unless a parameter says that it is markup.
class Page {
 public:
  /// Throws InputError if `path` holds anything but a page of Lento's.
  Page(std::filesystem::path path, std::string title, std::string_view subtitle);

  void verdict(const Answer& answer);
  void warning(std::string_view text);
  void answers(std::span<const Answer> answers);
  void heading(std::string_view text);
  void paragraph(std::string_view text);
  /// The first row is the header.
  void table(const TextTable& rows);
  /// A list that is shown only once it is opened.
  void folded(std::string_view title, std::span<const std::string> items);
  void markup(std::string_view html);

  /// Shows a chart beside its neighbors, and saves it as `figures/NAME.svg`, or `NAME.2.svg` if
  /// that is a figure of another page, or a file of the user's.
  void figure(const std::string& name, const Chart& chart);
  /// Saves a figure that the page shows in some other way, and returns a link to it as markup.
  [[nodiscard]] std::string save_figure(const std::string& name, std::string_view svg);

  /// Throws RunError.
  std::filesystem::path write();

 private:
  std::filesystem::path path_;
  std::string title_;
  std::set<std::string> taken_names_;
  std::string body_;
};

}  // namespace lento
