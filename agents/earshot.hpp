#pragma once

#include <span>
#include <vector>

#include "agents/motion/geometry.hpp"
#include "agents/motion/limits.hpp"
#include <lento/agents/message.hpp>

namespace lento::detail {

/// For an agent with a position: which senders count, by their distance.
class Earshot {
 public:
  /// With a range, only `ids` can become sources, unless `anyone` can.
  Earshot(const MotionLimits& limits, std::span<const SenderId> ids, std::span<const double> weights, bool anyone)
      : range_(limits.range),
        near_(limits.spacing > 0 ? limits.hearing() : -1),
        most_sources_(limits.most_neighbors),
        anyone_(anyone) {
    for (std::size_t index = 0; index < ids.size() && has_range(); ++index)
      links_.push_back({ids[index], weights[index]});
    std::ranges::sort(links_, {}, &Link::source);
  }

  void move_to(const Vector& position) { here_ = point_of(position); }

  [[nodiscard]] const Point& here() const { return here_; }
  [[nodiscard]] bool has_range() const { return range_ > 0; }
  [[nodiscard]] std::size_t most_sources() const { return most_sources_; }
  [[nodiscard]] bool keeps_clear() const { return near_ >= 0; }
  /// Whether a sender at that distance has to be kept clear of.
  [[nodiscard]] bool is_near(double distance) const { return distance <= near_; }
  /// With a range: the weight of the link from that sender, or 0 if there is none at this distance.
  [[nodiscard]] double link_from(SenderId sender, double distance) const {
    if (distance > range_) return 0;
    if (anyone_) return 1;
    const auto found = std::ranges::lower_bound(links_, sender, {}, &Link::source);
    return found != links_.end() && found->source == sender ? found->weight : 0;
  }

 private:
  struct Link {
    SenderId source = 0;
    double weight = 1;
  };

  Point here_ = Point::Zero();
  double range_;
  double near_;  ///< Negative without a spacing.
  std::uint32_t most_sources_;
  bool anyone_;
  std::vector<Link> links_;  ///< In order of source.
};

}  // namespace lento::detail
