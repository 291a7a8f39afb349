#include <algorithm>
#include <cerrno>

#include <fmt/format.h>

#include "runtime/base/descriptor.hpp"
#include "runtime/base/folder_claim.hpp"
#include <lento/runtime/log/output.hpp>
#include <lento/runtime/network/input_error.hpp>

namespace lento {
namespace {

const char* remedy_for(int error) {
  switch (error) {
    case ENOSPC:
    case EDQUOT:
      return "free some space, or write elsewhere with --out";
    case EFBIG:
      return "raise the limit on a file's size (ulimit -f), or record less";
    case EMFILE:
      return "raise the limit on open files (ulimit -n)";
    case EACCES:
    case EPERM:
    case EROFS:
      return "give --out a place where you may write";
    case EPIPE:
      return "the program that was reading it has ended";
    default:
      return "write elsewhere with --out";
  }
}

}  // namespace

RunError write_error(const std::filesystem::path& path) {
  const int error = errno;
  return RunError{fmt::format("{}: cannot write: {}; {}", path.string(), std::generic_category().message(error),
                              remedy_for(error))};
}

void require_free_folder(const std::filesystem::path& folder, bool force) {
  std::error_code error;
  if (!std::filesystem::exists(folder, error)) return;
  if (!std::filesystem::is_directory(folder, error))
    throw InputError({folder.string()}, "this is a file, not a folder", "choose another --out");
  const auto is_content = [](const auto& entry) { return entry.path().filename() != FolderClaim::lock_name; };
  if (!force && std::any_of(std::filesystem::directory_iterator(folder, error), {}, is_content)) {
    throw InputError({folder.string()}, "the folder already holds files",
                     "choose another --out, or add --force, which replaces an earlier run and keeps all other files");
  }
}

void require_free_file(const std::filesystem::path& file, bool force) {
  std::error_code error;
  if (!force && std::filesystem::is_regular_file(file, error) && !std::filesystem::is_empty(file, error)) {
    throw InputError({file.string()}, "the file exists", "choose another --out, or add --force to overwrite it");
  }
  if (std::filesystem::is_directory(file, error) ||
      (file.has_parent_path() && !std::filesystem::is_directory(file.parent_path(), error))) {
    throw InputError({file.string()}, "this is a folder, or lies in none",
                     "give --out a file's name in a folder that exists");
  }
}

void create_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error == std::errc::no_space_on_device) throw write_error(folder);
  if (error)
    throw InputError({folder.string()}, "the folder cannot be created: " + error.message(), "choose another --out");
}

WholeFile::WholeFile(std::filesystem::path path) : path_(std::move(path)) {
  std::error_code error;
  if (!std::filesystem::is_other(path_, error) && !std::filesystem::is_symlink(path_, error))
    draft_ = path_.string() + ".lento-part";
  stream_.open(draft_.empty() ? path_ : draft_, std::ios::binary);
  if (!stream_) throw write_error(path_);
}

WholeFile::~WholeFile() {
  std::error_code ignored;
  if (!draft_.empty()) std::filesystem::remove(draft_, ignored);
}

void WholeFile::commit() {
  stream_.close();
  if (!stream_ || (!draft_.empty() && std::rename(draft_.c_str(), path_.c_str()) != 0)) throw write_error(path_);
}

void WholeFile::sync() {
  if (!stream_.flush()) throw write_error(path_);
  sync_file(draft_.empty() ? path_ : draft_);
}

void write_whole_file(const std::filesystem::path& path, std::string_view content) {
  WholeFile file(path);
  file.stream() << content;
  file.commit();
}

}  // namespace lento
