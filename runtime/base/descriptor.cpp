#include <cerrno>
#include <fcntl.h>
#include <unistd.h>

#include "runtime/base/descriptor.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  const Descriptor earlier(std::exchange(number_, other.release()));
  return *this;
}

Descriptor::~Descriptor() {
  const int cause = errno;  // Of whatever the owner is giving up for.
  static_cast<void>(close());
  errno = cause;
}

bool Descriptor::write_all(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = write(number_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

bool Descriptor::sync() const { return fdatasync(number_) == 0 || errno == EINVAL || errno == ENOTSUP; }

bool Descriptor::close() { return !is_open() || ::close(release()) == 0; }

void sync_file(const std::filesystem::path& path, Sync sync) {
  if (sync == Sync::skip) return;
  // Opening a pipe would otherwise wait for a writer.
  const Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  if (!file.is_open() || !file.sync()) throw write_error(path);
}

}  // namespace lento
