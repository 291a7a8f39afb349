#pragma once

#include <filesystem>
#include <string>

namespace lento {

/// Where a program records: the folder that `--out` names, or else a new one, `runs/NAME` or `runs/NAME-2` and so on.
/// Programs that start together get different ones. A new one that stays empty is removed again.
class OutFolder {
 public:
  /// Throws InputError.
  OutFolder(std::filesystem::path given, const std::string& name);
  ~OutFolder();
  OutFolder(const OutFolder&) = delete;
  OutFolder& operator=(const OutFolder&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  bool is_new_;
  bool parent_is_new_ = false;
};

}  // namespace lento
