#include <algorithm>
#include <cmath>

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
class Misfits : public Eigen::DenseFunctor<double> {
 public:
  static constexpr int unknowns = 6;

  explicit Misfits(const Response& response)
      : DenseFunctor(unknowns, static_cast<int>(response.samples.size())), response_(&response) {
    std::size_t start = 0;
    for (const Response::Sample& sample : response.samples) {
      while (sample.time - response.samples[start].time > 1) ++start;
      starts_.push_back(start);
    }
  }

  /// Any numbers give a loop that makes sense.
  static SpeedLoop loop_of(const Eigen::VectorXd& numbers) {
    const Eigen::ArrayXd sizes = numbers.array().abs();
    return {sizes[0], 1 / sizes[1], sizes[2], sizes[3], sizes[4], numbers[5]};
  }

  int operator()(const Eigen::VectorXd& numbers, Eigen::VectorXd& misfits) const {
    const std::vector<double> modelled = answer_of(loop_of(numbers), *response_).positions;
    const auto error = [&](std::size_t index) { return response_->samples[index].position - modelled[index]; };
    for (std::size_t index = 0; index < starts_.size(); ++index)
      misfits[static_cast<Eigen::Index>(index)] = error(index) - error(starts_[index]);
    return 0;
  }

 private:
  const Response* response_;
  std::vector<std::size_t> starts_;  ///< For each sample, the one of a second before.
};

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
  constexpr double longest_step = 0.005;
  CommandedWay commanded(response);
  LoopAnswer result;
  double time = 0;
  double way = 0;
  double position = 0;
  double speed = 0;
  double acceleration = 0;
  double summed_error = 0;
  for (const Response::Sample& sample : response.samples) {
    const double steps = std::ceil((sample.time - time) / longest_step);
    const double step = (sample.time - time) / steps;
    // In this form both hold for a lag of 0 too.
    const double pull = -std::expm1(-loop.proportional * step) / step;
    const double tilting = -std::expm1(-step / loop.tilt_lag);
    for (int done = 0; done < steps; ++done) {
      time += step;
      const double way_before = way;
      way = commanded.until(time - loop.latency);
      const double error = loop.gain * (way - way_before) / step - speed;
      summed_error += error * step;
      const double wanted =
          std::clamp(pull * error + loop.integral * summed_error, -loop.max_acceleration, loop.max_acceleration);
      acceleration += tilting * (wanted - acceleration);
      speed += acceleration * step;
      position += speed * step;
      result.peak_acceleration = std::max(result.peak_acceleration, std::abs(acceleration));
    }
    time = sample.time;
    result.positions.push_back(position);
  }
  return result;
}

BaseFit fit_base(const Response& response) {
  const auto speed_of = [](const Response::Sample& sample) { return std::abs(sample.command); };
  const double top_speed = speed_of(std::ranges::max(response.samples, {}, speed_of));
  Eigen::NumericalDiff<Misfits> misfits{Misfits(response)};
  Eigen::VectorXd best;
  Eigen::VectorXd least = Eigen::VectorXd::Constant(misfits.values(), HUGE_VAL);
  // A limit that is never reached pulls the fit nowhere, so it starts from brisk and sluggish bases alike.
  for (const double lag : {0.1, 0.5}) {
    for (const double seconds_to_top_speed : {0.05, 0.3, 1.5}) {
      Eigen::VectorXd numbers{{0.05, lag, 0.05, 0.05, top_speed / seconds_to_top_speed, 1}};
      Eigen::LevenbergMarquardt solver(misfits);
      solver.minimize(numbers);
      if (best.size() > 0 && !(solver.fvec().norm() < least.norm())) continue;
      best = numbers;
      least = solver.fvec();
    }
  }
  // A loop that rings where the base stands still must not pass for noise, so one that never moves is tried too.
  Eigen::VectorXd ways(misfits.values());
  misfits(Eigen::VectorXd{{0, 1, 0, 0, 1, 0}}, ways);
  BaseFit fit{Misfits::loop_of(best), std::sqrt(least.squaredNorm() / static_cast<double>(least.size()) / 2),
              least.lpNorm<Eigen::Infinity>(), std::min(noise_at_rest(response, least), noise_at_rest(response, ways))};
  fit.loop.max_acceleration = answer_of(fit.loop, response).peak_acceleration;
  return fit;
}

}  // namespace lento
