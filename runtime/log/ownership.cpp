#include <algorithm>
#include <fstream>

#include <fmt/format.h>

#include "runtime/base/limits.hpp"
#include "runtime/base/text_file.hpp"
#include "runtime/log/files.hpp"
#include "runtime/log/ownership.hpp"
#include <lento/runtime/log/summary.hpp>

namespace lento {
namespace {

namespace fs = std::filesystem;

/// A file with a fixed name, and a text that every release has written near its start.
struct MarkedFile {
  std::string_view name;
  std::string_view mark;
};

// The scenario is removed last, because it tells whose the positions are.
constexpr std::array<MarkedFile, 10> marked_logs{{{files::states, "time,agent,x0"},
                                                  {files::estimates, "time,agent,x0"},
                                                  {files::offsets, "time,agent,x0"},
                                                  {files::input, "time,waited,x0"},
                                                  {files::links, "time,source,target,active"},
                                                  {files::tempo, "time,source,target,tempo"},
                                                  {files::events, R"({"time":)"},
                                                  {files::network, "source,target,weight\n"},
                                                  {files::positions, "agent,x,y\n"},
                                                  {files::scenario, "network:\n  "}}};
constexpr std::array<MarkedFile, 4> marked_exports{{{files::exports[0], "lento "},
                                                    {files::exports[1], ".x0"},
                                                    {files::exports[2], R"(<key id="running" for="node")"},
                                                    {files::exports[3], "digraph selected {"}}};
constexpr std::string_view sweep_table_mark = "seed,status,phase,at,links,links_kept,eigenvalue_full,";
constexpr std::string_view page_mark = "<footer>Lento ";
constexpr std::string_view figure_mark = R"(role="img" font-family="Helvetica, Arial, sans-serif" font-size=)";
constexpr std::array log_folders{files::paths, files::maps, files::schedule};

constexpr std::size_t header_bytes = 4096;
constexpr std::size_t largest_page_bytes = 50'000'000;  // Far above any that Lento writes.

/// Empty unless it is a regular file.
std::string first_bytes(const fs::path& file, std::size_t count) {
  std::error_code error;
  if (!fs::is_regular_file(file, error)) return "";
  std::string bytes(std::min<std::size_t>(count, fs::file_size(file, error)), '\0');
  std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes));
  return bytes;
}

bool has_mark(const fs::path& file, std::string_view mark, std::size_t within = header_bytes) {
  return first_bytes(file, within).find(mark) != std::string::npos;
}

bool has_mark_of_its_name(const fs::path& file, std::span<const MarkedFile> known) {
  const auto found = std::ranges::find(known, file.filename().string(), &MarkedFile::name);
  return found != known.end() && has_mark(file, found->mark);
}

/// Paths, maps and schedules are stored under a hash of their content, or the step at which they begin.
bool has_generated_name(const fs::path& file) {
  constexpr std::size_t hash_digits = 16;
  const std::string stem = file.stem().string();
  return stem.starts_with("from-step-") ||
         (stem.size() == hash_digits && stem.find_first_not_of("0123456789abcdef") == std::string::npos);
}

/// For a file in a run folder. A user's positions look just like a run's, so the run's scenario has to name them.
bool is_written_by_the_run(const fs::path& file) {
  if (file.filename() == files::positions &&
      !has_mark(file.parent_path() / files::scenario, fmt::format("\n  positions: {}\n", files::positions),
                limits::scenario_file_bytes))
    return false;
  return file.filename() == files::summary || has_mark_of_its_name(file, marked_logs);
}

/// Whether readers take that path for a part of a run, even one that has lost its summary.
bool is_place_of_a_log(const fs::path& file) {
  const std::string name = file.filename().string();
  const bool is_in_subfolder = std::ranges::count(log_folders, file.parent_path().filename().string()) > 0;
  const fs::path folder =
      is_in_subfolder && has_generated_name(file) ? file.parent_path().parent_path() : file.parent_path();
  const bool is_log = folder != file.parent_path() || name == files::summary ||
                      std::ranges::count(marked_logs, name, &MarkedFile::name) > 0;
  return is_log && (has_mark_of_its_name(folder / files::events, marked_logs) || is_run_folder(folder));
}

std::vector<fs::path> files_in(const fs::path& folder) {
  std::error_code missing;
  return {fs::directory_iterator(folder, missing), {}};
}

}  // namespace

bool is_run_folder(const fs::path& folder) {
  try {
    static_cast<void>(parse_summary(first_bytes(folder / files::summary, limits::network_file_bytes), {}));
    return true;
  } catch (const InputError&) {
    return false;
  }
}

bool holds_sweep(const fs::path& folder) { return has_mark(folder / files::sweep, sweep_table_mark); }

bool may_replace(const fs::path& file, FileKind kind) {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(fs::absolute(file, error), error);
  if (kind != FileKind::log && is_place_of_a_log(target)) return false;
  if (!fs::exists(file, error) || fs::is_other(file, error) || fs::file_size(file, error) == 0) return true;
  switch (kind) {
    case FileKind::log:
      return is_written_by_the_run(file) && is_run_folder(file.parent_path());
    case FileKind::sweep_table:
      return has_mark(file, sweep_table_mark);
    case FileKind::page:
      return has_mark(file, page_mark, largest_page_bytes) ||
             (target.filename() == files::report &&
              (is_run_folder(target.parent_path()) || holds_sweep(target.parent_path())));
    case FileKind::figure:
      return has_mark(file, figure_mark);
    case FileKind::exported:
      return has_mark_of_its_name(file, marked_exports);
    case FileKind::named:
      return true;
  }
  return false;
}

void require_replaceable(const fs::path& file, FileKind kind, std::span<const fs::path> inputs) {
  constexpr std::array problems{"a run needs this name, and the file is no earlier run's",
                                "this is no table that a sweep wrote",
                                "this is no page that Lento wrote",
                                "this is no figure that Lento wrote",
                                "this is no export that Lento wrote",
                                "this belongs to a run's logs"};
  std::error_code error;
  if (fs::is_regular_file(file, error) &&
      std::ranges::any_of(inputs, [&](const fs::path& input) { return fs::equivalent(file, input, error); }))
    throw InputError({file.string()}, "this is an input of the command", "choose another --out");
  if (!may_replace(file, kind))
    throw InputError({file.string()}, problems.at(static_cast<std::size_t>(kind)),
                     "choose another --out, or move the file away");
}

void require_room_for_run(const fs::path& folder, bool has_positions) {
  if (holds_sweep(folder)) throw InputError({folder.string()}, "this folder holds a sweep", "choose another --out");
  for (const MarkedFile& log : marked_logs) {
    if (has_positions || log.name != files::positions) require_replaceable(folder / log.name, FileKind::log);
  }
  require_replaceable(folder / files::summary, FileKind::log);
  // Once this is a run folder, its report would take that page for its own.
  require_replaceable(folder / files::report, FileKind::page);
}

void require_room_for_sweep(const fs::path& folder) {
  if (is_run_folder(folder)) throw InputError({folder.string()}, "this folder holds a run", "choose another --out");
  require_replaceable(folder / files::sweep, FileKind::sweep_table);
  require_replaceable(folder / files::sweep_chart, FileKind::figure);
  require_replaceable(folder / files::report, FileKind::page);
}

void remove_run_files(const fs::path& folder) {
  std::error_code ignored;
  const auto remove_if_own = [&](const fs::path& file, FileKind kind) {
    if (fs::is_regular_file(file, ignored) && may_replace(file, kind)) fs::remove(file, ignored);
  };
  for (const char* name : files::exports) remove_if_own(folder / name, FileKind::exported);
  for (const char* name : {files::report, files::comparison}) remove_if_own(folder / name, FileKind::page);
  const std::set<std::string> still_shown = figures_of_other_pages(folder / files::report);
  for (const fs::path& figure : files_in(folder / files::figures)) {
    const std::string name = figure.filename().string();
    const auto starts_it = [&](const char* start) { return name.starts_with(start); };
    if (std::ranges::any_of(files::figure_starts, starts_it) && !still_shown.contains(name))
      remove_if_own(figure, FileKind::figure);
  }
  for (const char* subfolder : log_folders) {
    for (const fs::path& file : files_in(folder / subfolder)) {
      if (has_generated_name(file)) fs::remove(file, ignored);
    }
  }
  for (const fs::path& file : files_in(folder)) {
    if (file.extension() == ".lento-part") fs::remove(file, ignored);  // The draft of a WholeFile that was killed.
  }
  // Only an empty folder can be removed.
  for (const char* subfolder : {files::figures, files::paths, files::maps, files::schedule}) {
    if (fs::is_directory(fs::symlink_status(folder / subfolder, ignored))) fs::remove(folder / subfolder, ignored);
  }
  for (const MarkedFile& log : marked_logs) remove_if_own(folder / log.name, FileKind::log);
}

std::set<std::string> figures_of_other_pages(const fs::path& page) {
  const std::string start = fmt::format(R"(<a href="{}/)", files::figures);
  std::set<std::string> names;
  for (const fs::path& other : files_in(page.parent_path() / ".")) {
    if (other.extension() != page.extension() || other.filename() == page.filename()) continue;
    const std::string html = first_bytes(other, largest_page_bytes);
    for (std::size_t at = html.find(start); at != std::string::npos; at = html.find(start, at)) {
      at += start.size();
      names.insert(html.substr(at, html.find('"', at) - at));
    }
  }
  return names;
}

}  // namespace lento
