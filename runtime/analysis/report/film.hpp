#pragma once

#include "runtime/analysis/report/history.hpp"
#include "runtime/analysis/report/stage.hpp"

namespace lento {

/// Agents in the plane or in space, at a number of times that is bounded by the size of the figure.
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
  [[nodiscard]] std::vector<double> times() const;
  /// In a crowd, a name shows only when its agent is pointed at or has the focus.
  [[nodiscard]] bool is_crowd() const { return agents_.size() > 30; }
  [[nodiscard]] static double seconds_per_shot() { return 0.08; }

  /// How many of an agent's kept links it shows, if at some time there were too many to show all.
  [[nodiscard]] std::optional<std::size_t> links_of_each() const { return links_of_each_; }

  struct Troubles {
    bool is_cut_off = false;       ///< As the agent knows.
    bool is_out_of_reach = false;  ///< As the positions show.
    bool is_jammed = false;
    bool is_blocked = false;
  };

  /// One moment of it.
  struct Shot {
    double time = 0;
    std::string caption;
    std::vector<Point> positions{};
    std::vector<AgentLook> looks{};
    std::vector<Troubles> troubles{};
    std::vector<Point> places{};  ///< Empty without a formation.
    std::vector<Link> links{};    ///< By index in `positions`.
    std::vector<Point> inputs{};
  };

 private:
  void follow_events(double time);
  void add_links(const Condition& now, Shot& shot);
  [[nodiscard]] std::string names_markup(const Stage& stage, double radius, double seconds) const;

  const RunFolder* run_;
  std::vector<AgentId> agents_;  ///< All, or those that start nearest to the first leader.
  EventReader events_;
  std::optional<Event> next_event_;
  std::vector<Troubles> troubles_;  ///< Of all agents.
  std::optional<std::size_t> links_of_each_;
  std::vector<Shot> shots_;
  double interval_;
  double next_time_ = 0;
};

}  // namespace lento
