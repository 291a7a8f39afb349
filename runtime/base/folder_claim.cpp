#include <cerrno>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fmt/format.h>

#include "runtime/base/folder_claim.hpp"
#include <lento/runtime/log/output.hpp>
#include <lento/runtime/network/input_error.hpp>

namespace lento {
namespace {

bool is_still_at(int descriptor, const std::filesystem::path& path) {
  struct stat held {};
  struct stat named {};
  return fstat(descriptor, &held) == 0 && stat(path.c_str(), &named) == 0 && held.st_ino == named.st_ino;
}

}  // namespace

// Once the other constructor has ended, a refusal runs the destructor.
FolderClaim::FolderClaim(const std::filesystem::path& folder, bool force) : FolderClaim(folder) {
  require_free_folder(folder, force);
}

FolderClaim::FolderClaim(const std::filesystem::path& folder) : lock_(std::filesystem::absolute(folder) / lock_name) {
  require_free_folder(folder, true);
  create_folder(folder);
  while (!try_to_lock()) {
  }
}

bool FolderClaim::try_to_lock() {
  constexpr int flags = O_RDWR | O_CLOEXEC | O_NOFOLLOW;
  const Place place{lock_.parent_path().string()};
  file_ = Descriptor(open(lock_.c_str(), flags | O_CREAT | O_EXCL, DEFFILEMODE));
  const bool is_new = file_.is_open();
  if (!is_new && errno == EEXIST) {
    file_ = Descriptor(open(lock_.c_str(), flags));
    if (!file_.is_open() && errno == ENOENT) return false;
  }
  if (!file_.is_open() && (errno == ENOSPC || errno == EDQUOT)) throw write_error(place.file);
  if (!file_.is_open())
    throw InputError(place, "the folder cannot be written: " + std::generic_category().message(errno),
                     "choose another --out");

  const int error = flock(file_.number(), LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
  // Some clusters' file systems have no locks. There the folder belongs to whoever made the file.
  const bool is_held = error == 0 ? is_still_at(file_.number(), lock_) : error != EWOULDBLOCK && is_new;
  if (is_held) return true;
  if (error == 0) return false;
  throw InputError(place, "another run is writing to this folder",
                   error == EWOULDBLOCK ? "choose another --out, or wait until it has ended"
                                        : fmt::format("choose another --out, or remove {} if it has ended", lock_name));
}

FolderClaim::~FolderClaim() { unlink(lock_.c_str()); }

}  // namespace lento
