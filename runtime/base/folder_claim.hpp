#pragma once

#include <filesystem>

#include "runtime/base/descriptor.hpp"

namespace lento {

/// Keeps other writers out of a folder while it lasts, also those on other machines that share the disk.
///
/// It locks a file in the folder rather than the folder itself, whose lock NFS would keep to one machine. The lock ends
/// with the process, so the file that a killed run leaves behind is in nobody's way.
class FolderClaim {
 public:
  static constexpr const char* lock_name = ".lento-lock";

  /// Creates the folder. Throws InputError if it is claimed, cannot be written, or holds files and `force` is not set.
  FolderClaim(const std::filesystem::path& folder, bool force);
  ~FolderClaim();
  FolderClaim(const FolderClaim&) = delete;
  FolderClaim& operator=(const FolderClaim&) = delete;

 private:
  explicit FolderClaim(const std::filesystem::path& folder);
  /// False if the file's last holder has removed it meanwhile.
  [[nodiscard]] bool try_to_lock();

  std::filesystem::path lock_;
  Descriptor file_;
};

}  // namespace lento
