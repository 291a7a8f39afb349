#pragma once

#include <cstdint>
#include <filesystem>
#include <set>
#include <span>
#include <string>

/// Decides which files a command may replace: only those of the kind that it writes, and only if Lento wrote them.
namespace lento {

enum class FileKind : std::uint8_t {
  log,  ///< A file that a run writes into its folder.
  sweep_table,
  page,
  figure,
  exported,  ///< An export under its default name.
  named,     ///< The file that `--out` names for an export or for advice. `--force` replaces it whoever wrote it.
};

/// Whether the folder's summary is one that Lento wrote.
[[nodiscard]] bool is_run_folder(const std::filesystem::path& folder);
/// Whether the folder holds a table that a sweep wrote.
[[nodiscard]] bool holds_sweep(const std::filesystem::path& folder);

/// True also where nothing would be lost: if the file is missing, empty or a device.
[[nodiscard]] bool may_replace(const std::filesystem::path& file, FileKind kind);

/// Throws InputError unless `may_replace`, and for a file that is among the command's `inputs`.
void require_replaceable(const std::filesystem::path& file, FileKind kind,
                         std::span<const std::filesystem::path> inputs = {});

/// Throws InputError if the folder holds a sweep, or a file of the user's under a name that a run needs.
void require_room_for_run(const std::filesystem::path& folder, bool has_positions);
/// The same for a run in the folder, and for the names that a sweep needs.
void require_room_for_sweep(const std::filesystem::path& folder);

/// Removes a run folder's logs, and the pages, figures and exports that were made of them under their default names.
/// The summary stays.
void remove_run_files(const std::filesystem::path& folder);

/// The names of the figures that the other pages in the folder of `page` link to.
[[nodiscard]] std::set<std::string> figures_of_other_pages(const std::filesystem::path& page);

}  // namespace lento
