// For LD_PRELOAD: a disk that takes every write, and tells only later that its quota has run out. FAILING_CALL is
// `close` or `sync`, and FAILING_FILES is a pattern for the paths on which it fails.
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <dlfcn.h>
#include <fcntl.h>
#include <filesystem>
#include <fnmatch.h>
#include <string>

namespace {

bool fails(const std::string& call, int descriptor) {
  if (call != std::getenv("FAILING_CALL")) return false;
  if (call == "close" && (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY) return false;
  std::error_code ignored;
  const auto path = std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), ignored);
  return fnmatch(std::getenv("FAILING_FILES"), path.c_str(), 0) == 0;
}

template <class File>
int pass_on(const char* function, File file, bool is_failing) {
  const int result = reinterpret_cast<int (*)(File)>(dlsym(RTLD_NEXT, function))(file);
  if (is_failing) errno = EDQUOT;
  return is_failing ? -1 : result;
}

}  // namespace

extern "C" {
int close(int descriptor) { return pass_on("close", descriptor, fails("close", descriptor)); }
int fclose(FILE* file) { return pass_on("fclose", file, fails("close", fileno(file))); }
int fsync(int descriptor) { return pass_on("fsync", descriptor, fails("sync", descriptor)); }
int fdatasync(int descriptor) { return pass_on("fdatasync", descriptor, fails("sync", descriptor)); }
}
