#pragma once

#include <array>

#include "agents/motion/field_of_view.hpp"

namespace lento::detail {

/// Keeps track of where a robot's lasers look, and of whether one is blind. Several may take turns, and a scan does not
/// say which one it is from, so each counts until another comes a second later. Times are in seconds.
class LaserWatch {
 public:
  LaserWatch() { covered_at_.fill(-HUGE_VAL); }

  void note(const Scan& scan, bool is_blind, double now);
  [[nodiscard]] bool is_blind() const { return is_recent(blind_at_); }

  /// Once a step. It takes the scans since the last step to have been made at this heading. Nothing before the first
  /// scan, and while the lasers see all round.
  [[nodiscard]] std::optional<FieldOfView::Directions> covered(double heading);

 private:
  [[nodiscard]] bool is_recent(double time) const {
    constexpr double recent_seconds = 1;
    return scanned_at_ && *scanned_at_ - time < recent_seconds;
  }

  std::optional<double> scanned_at_;
  double blind_at_ = -HUGE_VAL;
  FieldOfView::Directions swept_;                          ///< Since the last step, in the frame that all share.
  std::array<double, FieldOfView::degrees> covered_at_{};  ///< For each degree from the heading.
};

}  // namespace lento::detail
