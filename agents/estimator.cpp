#include <algorithm>
#include <cmath>

#include "agents/require.hpp"
#include <lento/agents/detail/estimator.hpp>
#include <lento/agents/dynamics.hpp>

namespace lento::detail {

Estimator::Estimator(const Vector& state, const Vector& offset, std::size_t sources)
    : numbers_(Eigen::MatrixXd::Zero(state.size(), first_source_column + static_cast<Eigen::Index>(sources))),
      dimension_(state.size()) {
  require_argument(state.size() > 0 && fits(state),
                   "lento::Agent: the state must be finite and have at least one axis");
  require_argument(offset.size() == 0 || fits(offset), "lento::Agent: the offset must be finite and match the state");
  value_in(own_column) = state;
  if (offset.size() > 0) value_in(offset_column) = offset;
}

void Estimator::carry_rates(double turn) {
  numbers_.conservativeResizeLike(Eigen::MatrixXd::Zero(first_row_left() + dimension_ + 1, numbers_.cols()));
  turn_in(own_column)[0] = turn;
}

void Estimator::reserve(std::size_t sources) {
  const Eigen::Index columns = first_source_column + static_cast<Eigen::Index>(sources);
  if (columns > numbers_.cols()) numbers_.conservativeResize(Eigen::NoChange, columns);
}

Estimate Estimator::estimate_in(Eigen::Index column) const {
  if (!carries_rates()) return {value_in(column)};
  const auto numbers = numbers_.col(column);
  return {value_in(column), numbers.segment(dimension_, dimension_), numbers.segment(2 * dimension_, turn_rows),
          numbers.segment(first_row_left(), dimension_), numbers.tail(1)};
}

Estimate Estimator::own() const {
  Estimate own = estimate_in(own_column);
  own.value = value();
  return own;
}

void Estimator::set_input(const Estimate& input) {
  numbers_.col(input_column).setZero();
  value_in(input_column) = input.value;
  if (!carries_rates()) return;
  if (input.rate.size() > 0) rate_in(input_column) = input.rate;
  if (input.turn.size() > 0) turn_in(input_column) = input.turn;
  if (input.way_left.size() > 0) way_left_in(input_column) = input.way_left;
  if (input.turn_left.size() > 0) turn_left_in(input_column) = input.turn_left[0];
}

void Estimator::hear_rates(const Source& source, const BodyPart* body) {
  static const BodyPart at_rest;
  const BodyPart& part = body != nullptr ? *body : at_rest;
  rate_in(column_of(source)) = part.rate.head(dimension_);
  turn_in(column_of(source)) << part.turn, part.turn_rate;
  way_left_in(column_of(source)) = part.way_left.head(dimension_);
  turn_left_in(column_of(source)) = part.turn_left;
}

void Estimator::move_on(Eigen::Index column, double steps) {
  turn_in(column)[0] += steps * turn_in(column)[1];
  if (!way_left_in(column).isZero(0)) way_left_in(column) -= steps * rate_in(column);
  if (turn_left_in(column) != 0) turn_left_in(column) -= steps * turn_in(column)[1];
}

void Estimator::bring_up_to(Ticks now, const Links& links, Ticks step_ticks, Ticks oldest) {
  const auto steps_since = [&](Ticks time) {
    // A message may be from within this step, since `now` was read when that began.
    const bool is_credible = time != never && now - time >= -step_ticks && now - time <= oldest;
    return is_credible ? static_cast<double>(now - time) / static_cast<double>(step_ticks) : 1;
  };
  const auto move_whole = [&](Eigen::Index column, double steps) {
    value_in(column) += steps * rate_in(column);
    move_on(column, steps);
  };
  // A step ends with the estimate for the start of the next.
  const double elapsed = steps_since(links.stepped_at());
  move_whole(own_column, elapsed - 1);
  for (const Source& source : links.sources()) {
    const double steps = source.fresh ? steps_since(source.last.sent_at) - 1 : elapsed;
    if (source.heard && steps != 0) move_whole(column_of(source), steps);
  }
}

Estimate Estimator::change(const Links& links) const {
  const double coefficient = step_coefficient(links.settings(), links.kept_pull());
  // A negative weight follows the opposite of a value and of its rate, but the same turn.
  const auto change_of = [&](Eigen::Index first_row, Eigen::Index rows, bool goes_by_sign) {
    Vector change(rows);
    for (Eigen::Index row = first_row; row < first_row + rows; ++row) {
      const double own = numbers_(row, own_column) - numbers_(row, offset_column);
      double drive = links.gain() * (numbers_(row, input_column) - own);
      for (const Source& source : links.sources()) {
        const double sign = goes_by_sign ? std::copysign(1.0, source.weight) : 1;
        if (source.followed()) drive += source.strength() * (sign * numbers_(row, column_of(source)) - own);
      }
      change[row - first_row] = coefficient * drive;
    }
    return change;
  };
  if (!carries_rates()) return {change_of(0, dimension_, true)};
  return {change_of(0, dimension_, true), change_of(dimension_, dimension_, true),
          change_of(2 * dimension_, turn_rows, false), change_of(first_row_left(), dimension_, true),
          change_of(first_row_left() + dimension_, 1, false)};
}

Vector Estimator::advance(const Estimate& change) {
  rate_in(own_column) += change.rate;
  turn_in(own_column) += change.turn;
  way_left_in(own_column) += change.way_left;
  turn_left_in(own_column) += change.turn_left[0];
  move_on(own_column, 1);
  return state() + change.value + rate_in(own_column);
}

void Estimator::halt() {
  rate_in(own_column).setZero();
  turn_in(own_column)[1] = 0;
}

double Estimator::move_to(const Vector& state) {
  require_argument(state.size() == dimension_, "lento::Agent: the new state must match the agent's dimension");
  double squares = 0;
  double magnitude = 0;
  for (Eigen::Index axis = 0; axis < dimension_; ++axis) {
    const double change = state[axis] - numbers_(axis, own_column);
    numbers_(axis, own_column) = state[axis];
    squares += change * change;
    magnitude = std::max(magnitude, std::abs(state[axis]) + std::abs(numbers_(axis, offset_column)));
  }
  return observed_speed(std::sqrt(squares), magnitude);
}

void Estimator::move_offset(const Vector& offset) {
  value_in(own_column) += offset - value_in(offset_column);
  value_in(offset_column) = offset;
}

}  // namespace lento::detail
