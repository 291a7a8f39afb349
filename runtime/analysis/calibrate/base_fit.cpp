#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include <unsupported/Eigen/LevenbergMarquardt>

#include "runtime/analysis/calibrate/base_fit.hpp"

namespace lento {
namespace {

/// The sum of the commands over time, for times that only rise. Through it, a latency shifts them smoothly.
class CommandedWay {
 public:
  explicit CommandedWay(const Response& response) : samples_(response.samples) {}

  [[nodiscard]] double until(double time) {
    for (; next_ < samples_.size() && samples_[next_].time <= time; ++next_)
      way_ += samples_[next_ - 1].command * (samples_[next_].time - samples_[next_ - 1].time);
    return way_ + samples_[next_ - 1].command * std::max(time - samples_[next_ - 1].time, 0.0);
  }

 private:
  const std::vector<Response::Sample>& samples_;
  std::size_t next_ = 1;
  double way_ = 0;
};

/// The fit compares the ways made in a second, and not positions, so that slip and drift do not add up.
class WayMisfits {
 public:
  explicit WayMisfits(const Response& response) : response_(response) {
    constexpr double span_seconds = 0.987;  // No multiple of a usual period, where the rounding of a time would decide.
    std::size_t start = 0;
    for (const Response::Sample& sample : response.samples) {
      while (sample.time - response.samples[start].time > span_seconds) ++start;
      starts_.push_back(start);
    }
  }

  [[nodiscard]] int size() const { return static_cast<int>(starts_.size()); }

  [[nodiscard]] Eigen::VectorXd of(const SpeedLoop& loop) const {
    const std::vector<double> modelled = answer_of(loop, response_).positions;
    const auto error = [&](std::size_t index) { return response_.samples[index].position - modelled[index]; };
    Eigen::VectorXd misfits(size());
    for (std::size_t index = 0; index < starts_.size(); ++index)
      misfits[static_cast<Eigen::Index>(index)] = error(index) - error(starts_[index]);
    return misfits;
  }

 private:
  const Response& response_;
  std::vector<std::size_t> starts_;  ///< For each sample, the one of a second before.
};

/// A recording hardly tells a latency from a lag, and says nothing of a limit that is never reached. So the unknowns
/// are the logarithms of a loop's figures over a usual loop's, and a weak prior settles what the recording leaves open.
struct LeastSquares : Eigen::DenseFunctor<double> {
  static constexpr int unknowns = 6;

  LeastSquares(const WayMisfits& way_misfits, const SpeedLoop& usual_loop)
      : DenseFunctor(unknowns, way_misfits.size() + unknowns), misfits(way_misfits), usual(usual_loop) {}

  [[nodiscard]] SpeedLoop loop_of(const Eigen::VectorXd& logarithms) const {
    const Eigen::ArrayXd factors = logarithms.array().exp();
    return {usual.latency * factors[0],  usual.proportional * factors[1],     usual.integral * factors[2],
            usual.tilt_lag * factors[3], usual.max_acceleration * factors[4], usual.gain * factors[5]};
  }

  int operator()(const Eigen::VectorXd& logarithms, Eigen::VectorXd& residuals) const {
    residuals << misfits.of(loop_of(logarithms)), prior_weight * logarithms;
    return 0;
  }

  /// Eigen's own differences take a step that vanishes with the unknown.
  int df(const Eigen::VectorXd& logarithms, Eigen::MatrixXd& slopes) const {
    constexpr double step = 1e-4;
    Eigen::VectorXd here(values());
    Eigen::VectorXd there(values());
    (*this)(logarithms, here);
    for (int unknown = 0; unknown < unknowns; ++unknown) {
      (*this)(logarithms + step * Eigen::VectorXd::Unit(unknowns, unknown), there);
      slopes.col(unknown) = (there - here) / step;
    }
    return 0;
  }

  const WayMisfits& misfits;
  SpeedLoop usual;
  double prior_weight = 0;  ///< A figure that is e times the usual one costs as much as one misfit of this size.
};

/// The loop of least cost that is found from any of the starts, as its logarithms.
Eigen::VectorXd best_of(LeastSquares& problem, const std::vector<Eigen::VectorXd>& starts) {
  constexpr double settled_part = 1e-7;
  Eigen::VectorXd best = starts.front();
  double least = HUGE_VAL;
  for (Eigen::VectorXd logarithms : starts) {
    Eigen::LevenbergMarquardt solver(problem);
    solver.setFtol(settled_part);
    solver.setFactor(1);  // The default lets the first step leap out of the minimum that the start is meant for.
    solver.minimize(logarithms);
    if (!(solver.fnorm() < least)) continue;
    best = logarithms;
    least = solver.fnorm();
  }
  return best;
}

double deviation_of(const Eigen::VectorXd& misfits) {
  return misfits.norm() / std::sqrt(2 * static_cast<double>(misfits.size()));
}

/// A misfit is the difference of two positions, and so has twice their variance.
double noise_at_rest(const Response& response, const Eigen::VectorXd& misfits) {
  constexpr double settling_seconds = 2;  // One for the base to stop, and one for the misfit's own span.
  double commanded_at = -settling_seconds;
  double squares = 0;
  double count = 0;
  for (Eigen::Index index = 0; const Response::Sample& sample : response.samples) {
    const double misfit = misfits[index++];
    if (sample.command != 0) commanded_at = sample.time;
    if (sample.time - commanded_at < settling_seconds) continue;
    squares += misfit * misfit;
    ++count;
  }
  constexpr double fewest_samples = 10;
  return count >= fewest_samples ? std::sqrt(squares / count / 2) : NAN;
}

}  // namespace

LoopAnswer answer_of(const SpeedLoop& loop, const Response& response) {
  // The steps do not go by the samples, so that the model is the same however their times are rounded.
  constexpr double step = 0.005;
  constexpr std::size_t shown_steps = 30;  // Poses cannot show an acceleration that lasts under 0.15 s.
  // In this form both hold for a lag of 0 too.
  const double pull = -std::expm1(-loop.proportional * step) / step;
  const double tilting = -std::expm1(-step / loop.tilt_lag);
  CommandedWay commanded(response);
  LoopAnswer result;
  std::array<double, shown_steps> speeds{};
  std::size_t steps = 0;
  double way = 0;
  double position = 0;
  double speed = 0;
  double acceleration = 0;
  double summed_error = 0;
  const auto now = [&] { return step * static_cast<double>(steps); };
  for (const Response::Sample& sample : response.samples) {
    while (now() < sample.time) {
      double& earlier_speed = speeds[++steps % shown_steps];
      const double way_before = way;
      way = commanded.until(now() - loop.latency);
      const double error = loop.gain * (way - way_before) / step - speed;
      summed_error += error * step;
      const double wanted =
          std::clamp(pull * error + loop.integral * summed_error, -loop.max_acceleration, loop.max_acceleration);
      acceleration += tilting * (wanted - acceleration);
      speed += acceleration * step;
      position += speed * step;
      result.acceleration = std::max(result.acceleration, std::abs(speed - earlier_speed) / (shown_steps * step));
      result.top_speed = std::max(result.top_speed, std::abs(speed));
      earlier_speed = speed;
    }
    result.positions.push_back(position - speed * (now() - sample.time));
  }
  return result;
}

BaseFit fit_base(const Response& response) {
  constexpr double timing_seconds = 0.002;  // Even exact poses are off by the way of about that long.
  const double top_speed = top_speed_of(response);
  const WayMisfits misfits(response);
  LeastSquares problem(
      misfits,
      {.latency = 0.05, .proportional = 10, .integral = 0.01, .tilt_lag = 0.01, .max_acceleration = 5 * top_speed});
  // The cost has several minima, so the fit starts from prompt, late and lagging bases, both strong and weak.
  std::vector<Eigen::VectorXd> starts;
  for (const auto& [latency, proportional] : {std::pair(-1.5, 1.0), {1.0, 1.0}, {0.0, -1.5}}) {
    for (const double acceleration : {1.0, -0.5, -2.0})
      starts.push_back(Eigen::VectorXd{{latency, proportional, 0, 0, acceleration, 0}});
  }
  // The prior has to weigh as much as the noise, which only a first fit shows.
  problem.prior_weight = timing_seconds * top_speed;
  starts.push_back(best_of(problem, {starts[1], starts[7]}));
  problem.prior_weight += std::numbers::sqrt2 * deviation_of(misfits.of(problem.loop_of(starts.back())));
  SpeedLoop loop = problem.loop_of(best_of(problem, starts));
  const Eigen::VectorXd least = misfits.of(loop);
  loop.max_acceleration = answer_of(loop, response).acceleration;
  // A loop that rings where the base stands still must not pass for noise, so one that never moves is tried too.
  return {loop, deviation_of(least), least.lpNorm<Eigen::Infinity>(),
          std::min(noise_at_rest(response, least), noise_at_rest(response, misfits.of({.gain = 0})))};
}

double top_speed_of(const Response& response) {
  double top_speed = 0;
  for (const Response::Sample& sample : response.samples) top_speed = std::max(top_speed, std::abs(sample.command));
  return top_speed;
}

}  // namespace lento
