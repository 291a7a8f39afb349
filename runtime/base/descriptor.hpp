#pragma once

#include <filesystem>
#include <string_view>
#include <utility>

namespace lento {

/// Owns a file descriptor. A method that returns false leaves the cause in `errno`.
class Descriptor {
 public:
  Descriptor() = default;
  /// Takes what `open` and its like return, also when they have failed.
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept;
  /// It cannot tell of an error, so whoever has written calls `close` before.
  ~Descriptor();

  [[nodiscard]] bool is_open() const { return number_ >= 0; }
  [[nodiscard]] int number() const { return number_; }
  /// For a new owner.
  [[nodiscard]] int release() { return std::exchange(number_, -1); }

  [[nodiscard]] bool write_all(std::string_view bytes) const;
  /// Waits until the disk has what was written. A pipe or a device has nothing to wait for.
  [[nodiscard]] bool sync() const;
  /// NFS tells only now that a quota has run out.
  [[nodiscard]] bool close();

 private:
  int number_ = -1;
};

/// Whether to wait until the disk has what was written. A scratch folder need not outlast a power cut.
enum class Sync : std::uint8_t { wait, skip };

/// For a file that was written and closed before. Throws RunError.
void sync_file(const std::filesystem::path& path, Sync sync = Sync::wait);

}  // namespace lento
