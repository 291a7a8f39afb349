#pragma once

#include <functional>

#include "agents/map/map.hpp"

namespace lento {

/// A* over the stops of a map, a little at a time. Where it meets what a body has seen, it splits the map's squares
/// further for itself.
class Search {
 public:
  /// By what the length of a way to that point is multiplied. It is at least 1.
  using Toll = std::function<double(const Flat&)>;

  /// The most squares that it adds. That is enough for all the points that a body remembers.
  static constexpr std::size_t most_own_squares = 20'000;

  /// Allocates all that it will ever need on that map.
  void reserve(const Map& map);

  /// It follows no way that must be longer than `longest`.
  void start(const Map& map, const ObstacleTree* seen, const Flat& from, const Flat& goal, double longest = HUGE_VAL);
  /// Returns whether it has ended. A unit of `work` is about that of passing one stop of the map.
  [[nodiscard]] bool go_on(const Map& map, const ObstacleTree* seen, double work, const Toll& toll = {});

  /// Once it has ended: whether the goal is in sight of the last stop. Otherwise that is the nearest to the goal.
  [[nodiscard]] bool has_found() const { return has_found_; }
  /// Appends the stops from the last back to the first.
  void append_stops(const Map& map, std::vector<Flat>& stops) const;

 private:
  static constexpr SquareId none = std::numeric_limits<SquareId>::max();

  /// What one search knows of a square.
  struct Mark {
    std::uint32_t search = 0;  ///< The rest holds only in the search of this number.
    float length = HUGE_VALF;
    SquareId before = none;
    SquareId stand_in = none;  ///< Once it is examined: itself, or the square that takes its place.
    bool is_passed = false;
  };
  struct Waiting {
    float estimate;
    SquareId id;

    bool operator<(const Waiting& other) const {
      return estimate != other.estimate ? estimate > other.estimate : id > other.id;
    }
  };
  struct Scope {
    const Map& map;
    FreeSpace space;
    const Toll* toll = nullptr;
  };

  [[nodiscard]] const Square& square_of(const Map& map, SquareId id) const {
    return id < map.squares().size() ? map.squares()[id] : own_squares_[id - map.squares().size()];
  }
  [[nodiscard]] Mark& mark_of(SquareId id);
  [[nodiscard]] SquareId add_square(const Map& map, const Square& square);
  /// The square that stands for this one, given what is seen.
  [[nodiscard]] SquareId open(const Scope& scope, SquareId id);
  void visit_near(const Scope& scope, const Flat& point, double reach, const auto& visit);
  /// Takes the way to `id` over `before`, if that is the shortest so far, and open.
  void offer(const Scope& scope, SquareId id, SquareId before, bool is_known_open);
  void pass(const Scope& scope, SquareId id);

  detail::ReservedVector<Mark> marks_;
  detail::ReservedVector<Square> own_squares_;  ///< Their ids follow those of the map.
  detail::ReservedVector<Waiting> waiting_;
  std::uint32_t number_ = 0;
  Flat from_ = Flat::Zero();
  Flat goal_ = Flat::Zero();
  double longest_ = HUGE_VAL;
  double goal_reach_ = 0;
  SquareId last_ = none;
  bool has_found_ = false;
  double work_left_ = 0;
};

}  // namespace lento
