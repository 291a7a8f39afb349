#pragma once

#include <optional>

#include "runtime/python/bindings/bindings.hpp"

namespace lento::python {

/// Marks a stretch of C++ that will want the GIL. At its exit Python kills a daemon thread that asks for the GIL, and
/// in C++ that aborts the process. So the exit waits for these stretches, and their threads then sleep for good.
class Working {
 public:
  Working();
  ~Working();
  Working(const Working&) = delete;
  Working& operator=(const Working&) = delete;

  /// Whether this thread should end its work, since Python exits.
  [[nodiscard]] static bool must_end();

 protected:
  void let_go() { released_.emplace(); }

 private:
  std::optional<nb::gil_scoped_release> released_;
};

/// Such a stretch, during which other threads run.
struct WithoutGil : Working {
  explicit WithoutGil(bool lets_go = true) {
    if (lets_go) let_go();
  }
};

}  // namespace lento::python
