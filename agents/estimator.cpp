#include <algorithm>
#include <cmath>

#include "agents/law.hpp"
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

Estimate Estimator::estimate_of(const double* column) const {
  const Eigen::Map<const Eigen::VectorXd> numbers(column, numbers_.rows());
  if (!carries_rates()) return {numbers};
  return {numbers.head(dimension_), numbers.segment(dimension_, dimension_), numbers.segment(2 * dimension_, turn_rows),
          numbers.segment(first_row_left(), dimension_), numbers.tail(1)};
}

bool Estimator::is_of_turn(Eigen::Index row) const {
  return row >= 2 * dimension_ && (row < first_row_left() || row == first_row_left() + dimension_);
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
  for (Eigen::Index axis = 0; axis < dimension_; ++axis) {
    rate_in(column_of(source))[axis] = part.rate[axis];
    way_left_in(column_of(source))[axis] = part.way_left[axis];
  }
  turn_in(column_of(source)) << part.turn, part.turn_rate;
  turn_left_in(column_of(source)) = part.turn_left;
}

// For so few numbers, Eigen takes longer to set its loop up than to run it.
void Estimator::add_rate(Eigen::Index first_row, Eigen::Index column, double steps) {
  for (Eigen::Index axis = 0; axis < dimension_; ++axis)
    numbers_(first_row + axis, column) += steps * numbers_(dimension_ + axis, column);
}

void Estimator::move_on(Eigen::Index column, double steps) {
  turn_in(column)[0] += steps * turn_in(column)[1];
  if (!way_left_in(column).isZero(0)) add_rate(first_row_left(), column, -steps);
  if (turn_left_in(column) != 0) turn_left_in(column) -= steps * turn_in(column)[1];
}

void Estimator::bring_up_to(Ticks now, const Links& links, Ticks step_ticks, Ticks oldest) {
  const auto steps_since = [&](Ticks time) {
    // A message may be from within this step, since `now` was read when that began.
    const bool is_credible = time != never && now - time >= -step_ticks && now - time <= oldest;
    return is_credible ? static_cast<double>(now - time) / static_cast<double>(step_ticks) : 1;
  };
  const auto move_whole = [&](Eigen::Index column, double steps) {
    add_rate(0, column, steps);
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
  constexpr int most_rows = std::max(max_dimension, 3 * max_position_axes + 3);
  const Eigen::Index rows = numbers_.rows();
  Eigen::Matrix<double, most_rows, 1> own;
  Eigen::Matrix<double, most_rows, 1> drive;
  for (Eigen::Index row = 0; row < rows; ++row) {
    own[row] = numbers_(row, own_column) - numbers_(row, offset_column);
    drive[row] = drive_toward(numbers_(row, input_column), own[row], links.gain());
  }
  for (const Source& source : links.sources()) {
    if (!source.followed()) continue;
    const double* heard = &numbers_(0, column_of(source));
    for (Eigen::Index row = 0; row < rows; ++row) {
      // A negative weight follows the opposite of a value and of its rate, but the same turn.
      const double weight = source.weight < 0 && is_of_turn(row) ? source.strength() : source.weight;
      drive[row] += drive_toward(heard[row], own[row], weight);
    }
  }
  drive.head(rows) *= step_coefficient(links.settings(), links.kept_pull());
  return estimate_of(drive.data());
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
