#pragma once

#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string_view>

namespace lento {

/// Something went wrong while running, such as a full disk or a lost worker.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws InputError if `folder` holds files and `force` is not set, or is no folder.
void require_free_folder(const std::filesystem::path& folder, bool force);

/// The same for a file that exists.
void require_free_file(const std::filesystem::path& file, bool force);

/// Creates a folder that `require_free_folder` has accepted. Throws InputError if it cannot.
void create_folder(const std::filesystem::path& folder);

/// A file that appears whole or not at all: it is written beside its path and renamed by `commit`.
class WholeFile {
 public:
  /// This and `commit` throw RunError.
  explicit WholeFile(std::filesystem::path path);
  ~WholeFile();
  WholeFile(const WholeFile&) = delete;
  WholeFile& operator=(const WholeFile&) = delete;

  [[nodiscard]] std::ostream& stream() { return stream_; }
  void commit();
  /// Before `commit`, for a file that must not appear until the disk has it. Throws RunError.
  void sync();

 private:
  std::filesystem::path path_;
  std::filesystem::path draft_;  ///< Empty for a device or pipe, which is written directly.
  std::ofstream stream_;
};

void write_whole_file(const std::filesystem::path& path, std::string_view content);

/// The error for a write that has just failed with `errno`.
[[nodiscard]] RunError write_error(const std::filesystem::path& path);

}  // namespace lento
