#pragma once

#include <lento/agents/detail/links.hpp>

namespace lento::detail {

/// What an agent takes the input to be, or a change of that. Without a body it has only a value.
struct Estimate {
  Vector value{};
  Vector rate{};       ///< Of the value, for each step.
  Vector turn{};       ///< The formation's turn in radians, and its rate for each step.
  Vector way_left{};   ///< From the value to where the path ends. Exactly zero while no leader tells of an end.
  Vector turn_left{};  ///< The same for the turn, as one number.
};

/// The second part of an agent: its estimate, those that it has heard, and the paper's law on them. Links tells it
/// whom to follow. The agent's state is the estimate's value plus an offset.
class Estimator {
 public:
  /// An empty `offset` means zero.
  Estimator(const Vector& state, const Vector& offset, std::size_t sources);

  /// From now on, estimates have all their parts, and the turn starts as `turn`.
  void carry_rates(double turn);
  void reserve(std::size_t sources);

  /// For a leader. Parts that are not carried are left out, and an empty one means zero.
  void set_input(const Estimate& input);
  /// Inline, since it runs for every link. `body` gives the other parts, if those are carried.
  void hear(const Source& source, std::span<const double> value, const BodyPart* body) {
    double* number = &numbers_(0, column_of(source));
    for (const double axis : value) *number++ = axis;
    if (carries_rates()) hear_rates(source, body);
  }

  /// Moves each estimate on by its rate, to the start of this step. Call it before Links::listen. An age beyond
  /// `oldest`, or a time that has not come yet, is the fault of a clock: that estimate counts as one step old.
  void bring_up_to(Ticks now, const Links& links, Ticks step_ticks, Ticks oldest);
  /// The paper's law: how the whole estimate changes over this step.
  [[nodiscard]] Estimate change(const Links& links) const;
  /// Adds a change to the other parts, and moves them on by a step. Returns the state that the value then comes to.
  [[nodiscard]] Vector advance(const Estimate& change);
  /// Sets the rates to zero.
  void halt();

  /// Returns the speed of that move, or 0 if it is only rounding noise.
  double move_to(const Vector& state);
  /// The state goes along, so that the estimate stays.
  void move_offset(const Vector& offset);

  [[nodiscard]] Eigen::Index dimension() const { return dimension_; }
  [[nodiscard]] bool carries_rates() const { return numbers_.rows() > dimension_; }
  [[nodiscard]] bool fits(const Vector& vector) const { return vector.size() == dimension_ && vector.allFinite(); }
  [[nodiscard]] Vector state() const { return value_in(own_column); }
  [[nodiscard]] Vector offset() const { return value_in(offset_column); }
  [[nodiscard]] Vector value() const { return value_in(own_column) - value_in(offset_column); }
  [[nodiscard]] Estimate own() const;
  /// Of its own estimate, if it carries rates.
  [[nodiscard]] double turn() const { return numbers_(2 * dimension_, own_column); }
  [[nodiscard]] Estimate input() const { return estimate_in(input_column); }
  [[nodiscard]] Estimate heard(const Source& source) const { return estimate_in(column_of(source)); }

 private:
  static constexpr Eigen::Index own_column = 0;  ///< With the offset added to the value.
  static constexpr Eigen::Index offset_column = 1;
  static constexpr Eigen::Index input_column = 2;
  static constexpr Eigen::Index first_source_column = 3;
  static constexpr Eigen::Index turn_rows = 2;

  using Rows = Eigen::Map<Eigen::VectorXd>;

  [[nodiscard]] static Eigen::Index column_of(const Source& source) { return first_source_column + source.column; }
  [[nodiscard]] Eigen::Map<const Eigen::VectorXd> value_in(Eigen::Index column) const {
    return {&numbers_(0, column), dimension_};
  }
  [[nodiscard]] Rows value_in(Eigen::Index column) { return {&numbers_(0, column), dimension_}; }
  [[nodiscard]] Rows rate_in(Eigen::Index column) { return {&numbers_(dimension_, column), dimension_}; }
  [[nodiscard]] Rows turn_in(Eigen::Index column) { return {&numbers_(2 * dimension_, column), turn_rows}; }
  [[nodiscard]] Eigen::Index first_row_left() const { return 2 * dimension_ + turn_rows; }
  [[nodiscard]] Rows way_left_in(Eigen::Index column) { return {&numbers_(first_row_left(), column), dimension_}; }
  [[nodiscard]] double& turn_left_in(Eigen::Index column) { return numbers_(first_row_left() + dimension_, column); }
  void add_rate(Eigen::Index first_row, Eigen::Index column, double steps);
  /// All parts but the value.
  void move_on(Eigen::Index column, double steps);
  [[nodiscard]] Estimate estimate_of(const double* column) const;
  [[nodiscard]] Estimate estimate_in(Eigen::Index column) const { return estimate_of(&numbers_(0, column)); }
  [[nodiscard]] bool is_of_turn(Eigen::Index row) const;
  void hear_rates(const Source& source, const BodyPart* body);

  /// An Estimate in each column, its parts one below the other. As Estimates they would take 360 bytes for each link,
  /// where the paper's agents need 8.
  Eigen::MatrixXd numbers_;
  Eigen::Index dimension_;
};

}  // namespace lento::detail
