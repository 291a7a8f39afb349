#pragma once

#include "runtime/analysis/report/history.hpp"

namespace lento {

/// Draws a run's excerpt with its leaders and its kept and dropped links. `plan` and `excerpt` must outlive it.
class NetworkFigure {
 public:
  NetworkFigure(const Plan& plan, const Excerpt& excerpt);

  /// Links have the class `link` and agents `agent`, in the order of the excerpt, for the page's script.
  [[nodiscard]] std::string to_svg(const Snapshot& snapshot) const;

  /// The attributes of each look, as JSON by its letter, for the same script.
  [[nodiscard]] static std::string looks_json();

 private:
  [[nodiscard]] std::string link_shape(const Link& link) const;
  [[nodiscard]] static std::string legend();

  const Plan* plan_;
  const Excerpt* excerpt_;
  std::vector<Position> places_;  ///< On the page.
  double radius_;
};

}  // namespace lento
