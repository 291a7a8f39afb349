#include <cerrno>
#include <sys/stat.h>
#include <unistd.h>

#include <fmt/format.h>

#include "out_folder.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {

constexpr const char* runs_folder = "runs";

OutFolder::OutFolder(std::filesystem::path given, const std::string& name)
    : path_(std::move(given)), is_new_(path_.empty()) {
  for (int number = 1; is_new_; ++number) {
    // In every turn, since another program that was refused may have removed it.
    parent_is_new_ = mkdir(runs_folder, ACCESSPERMS) == 0 || parent_is_new_;
    path_ = std::filesystem::path(runs_folder) / (number == 1 ? name : fmt::format("{}-{}", name, number));
    if (mkdir(path_.c_str(), ACCESSPERMS) == 0) return;
    if (errno != EEXIST) create_folder(errno == ENOENT ? runs_folder : path_);  // It throws with the cause.
  }
}

OutFolder::~OutFolder() {
  if (is_new_ && rmdir(path_.c_str()) == 0 && parent_is_new_) rmdir(runs_folder);
}

}  // namespace lento
