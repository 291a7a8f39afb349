#pragma once

#include <exception>
#include <functional>

namespace lento {

/// Lets Ctrl-C cut the long calculations short that this thread does while it lasts.
///
/// Once `is_wanted` says so, they get a few tenths of a second more, so a small network still gets all its figures.
/// That is counted in operations, since the engine knows no clock.
class Hurry {
 public:
  struct CutShort : std::exception {
    [[nodiscard]] const char* what() const noexcept override { return "interrupted"; }
  };

  explicit Hurry(std::function<bool()> is_wanted);
  ~Hurry();
  Hurry(const Hurry&) = delete;
  Hurry& operator=(const Hurry&) = delete;

  /// A calculation calls this before each stretch of work. Throws CutShort, but never without a Hurry.
  static void spend(double operations);

 private:
  std::function<bool()> is_wanted_;
  Hurry* outer_;
  double operations_left_ = 4e8;
};

}  // namespace lento
