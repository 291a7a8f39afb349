#pragma once

#include <map>
#include <set>

#include "tests/runtime/ros2/simulation/mishaps.hpp"

namespace lento::test {

/// Holds a Lab to the promises of docs/ros2-safety.md. It goes by what has truly happened, not by what the nodes
/// believe.
class Judge {
 public:
  Judge(Lab& lab, Mishaps& mishaps);
  Judge(const Judge&) = delete;
  Judge& operator=(const Judge&) = delete;
  ~Judge() { lab_.air.on_text = {}; }

  /// Just before a person sends it.
  void note_word(std::string_view word);
  /// When `--stop` begins, and when it ends well.
  void note_stop_command();
  void note_confirmation();

  /// After every cycle. Throws if a promise is broken.
  void check();

  /// Whether two robots are at one point, where they stand until a person parts them.
  [[nodiscard]] bool needs_a_person() const;

 private:
  struct Node {
    bool knows_stop = false;
    ros2::Nanoseconds told_for = 0;  ///< How long it has been in touch with one that knows.
    ros2::Nanoseconds started_at = 0;
    std::optional<ros2::Nanoseconds> read_stop_at{};
    Eigen::Vector2d blind_way =
        Eigen::Vector2d::Zero();   ///< Commanded since its pose has stood still, or was last vouched for.
    std::string missed{};          ///< What it has said of robots that it has not heard.
    std::set<std::size_t> lost{};  ///< Those that were silent when it had no majority, and still are.
    /// As of the last cycle. What has come since may have come after the node's turn, and be unread.
    std::vector<ros2::Nanoseconds> heard_before{};
  };

  struct BaseFacts {
    ros2::Nanoseconds stood_at = 0;
    ros2::Nanoseconds misled_at = 0;  ///< When the others last went by its frozen pose.
    ros2::Nanoseconds localized_at = 0;
    Flat localizer_error = Flat::Zero();
    double correction = 0;  ///< The last that its node has had while it drove.
    ros2::Nanoseconds corrected_at = 0;
    double unforeseen_meters =
        0;  ///< The localizer's error, if no recent correction was as large, or what it lately was.
    ros2::Nanoseconds unforeseen_at = 0;
    bool was_misled = false;   ///< By its pose, or its base has driven on without its node.
    double frozen_meters = 0;  ///< How wrong that is, or was until they could brake for a new one.
  };

  /// What is excused of two robots' spacing.
  struct Pair {
    std::optional<ros2::Nanoseconds> waived_at{};  ///< When one last drove without the other, on a person's word.
    double shortfall = 0;  ///< What an excuse has left them too close by. Once its cause is over, they may only part.
    double unlocalized_shortfall = 0;  ///< The part of that for which no localizer is to blame.
  };

  [[nodiscard]] double braking_seconds(std::size_t robot) const;
  [[nodiscard]] double distance_between(std::size_t one, std::size_t other) const;
  void require(bool holds, std::size_t robot, const char* what) const;
  void note_text(std::size_t reader, const std::string& topic, const std::string& text, ros2::Nanoseconds written_at);
  void follow_stop();
  [[nodiscard]] ros2::Nanoseconds surely_silent_before() const;
  [[nodiscard]] bool has_named(std::size_t robot, std::size_t other) const;
  void follow_losses(std::size_t robot);
  void check_hearing(std::size_t robot);
  void check_laser(std::size_t robot) const;
  void check_pose(std::size_t robot);
  void check_supervisor(std::size_t robot) const;
  void follow_localizer(std::size_t robot);
  void follow_base(std::size_t robot);
  void check_spacing(std::size_t one, std::size_t other);

  Lab& lab_;
  Mishaps& mishaps_;
  std::vector<Node> nodes_;
  std::vector<BaseFacts> bases_;
  std::optional<ros2::Nanoseconds> stopped_at_;    ///< The first stop since the last start.
  std::optional<ros2::Nanoseconds> commanded_at_;  ///< Of a `--stop` that no start has followed.
  ros2::Nanoseconds supervisor_read_start_at_ = -1;
  bool awaits_start_;
  bool may_be_waived_ = false;
  std::map<std::pair<std::size_t, std::size_t>, Pair> pairs_;
};

}  // namespace lento::test
