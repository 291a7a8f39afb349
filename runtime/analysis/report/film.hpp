#pragma once

#include "runtime/analysis/report/history.hpp"

namespace lento {

/// Agents at their places in the plane, at a number of times that is bounded by the size of the figure.
class Film {
 public:
  /// `run` must outlive it.
  explicit Film(const RunFolder& run);

  [[nodiscard]] bool wants(double time) const { return shots_.empty() || time >= next_time_; }
  /// `replay` is at that time.
  void add(double time, const Eigen::MatrixXd& states, const Replay& replay);

  /// It plays by itself, in a loop. Where SVG's animation is unknown, it shows the end.
  [[nodiscard]] std::string to_svg() const;

  [[nodiscard]] std::size_t agents() const { return agents_.size(); }
  [[nodiscard]] std::vector<std::string> captions() const;
  [[nodiscard]] static double seconds_per_shot() { return 0.08; }

  /// One moment of it.
  struct Shot {
    std::string caption;
    Points places;
    std::vector<AgentLook> looks{};
    std::vector<Link> links{};  ///< By index in `places`.
    Points inputs{};
  };

 private:
  const RunFolder* run_;
  std::vector<AgentId> agents_;  ///< All, or those that start nearest to the first leader.
  std::vector<Shot> shots_;
  double interval_;
  double next_time_ = 0;
};

}  // namespace lento
