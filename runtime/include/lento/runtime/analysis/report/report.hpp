#pragma once

#include <filesystem>
#include <span>

namespace lento {

/// Writes one offline page about a run folder, and each of its figures as an SVG in `figures/` beside the page.
/// `page` is by default report.html in the folder. Returns its path. Throws InputError or RunError.
std::filesystem::path write_report(const std::filesystem::path& folder, std::filesystem::path page = {});

/// The same for a comparison of runs. `page` is by default comparison.html in the first folder.
std::filesystem::path write_comparison(std::span<const std::filesystem::path> folders, std::filesystem::path page = {});

}  // namespace lento
