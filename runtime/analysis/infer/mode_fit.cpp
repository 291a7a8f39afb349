#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "runtime/analysis/infer/mode_fit.hpp"

namespace lento {
namespace {

constexpr std::size_t least_bins = 6;

struct TrackFit {
  double slope = 0;
  double slope_variance = 0;
  double residual_squares = 0;
  double bins = 0;  ///< 0 if there were too few.
};

/// A line through the values against 1 − exp(−rate · t), which stays well scaled when the mode is slow.
TrackFit fit_track(std::span<const Recording::Bin> track, double from, double rate) {
  track = {std::partition_point(track.begin(), track.end(), [&](const Recording::Bin& bin) { return bin.time < from; }),
           track.end()};
  if (track.size() < least_bins) return {};
  std::vector<double> shape(track.size());
  double count = 0;
  double mean_shape = 0;
  double mean_value = 0;
  for (std::size_t k = 0; k < track.size(); ++k) {
    shape[k] = -std::expm1(-rate * (track[k].time - from));
    count += track[k].count;
    mean_shape += (shape[k] - mean_shape) * track[k].count / count;
    mean_value += (track[k].value - mean_value) * track[k].count / count;
  }
  double spread = 0;
  double covariance = 0;
  for (std::size_t k = 0; k < track.size(); ++k) {
    shape[k] -= mean_shape;
    spread += track[k].count * shape[k] * shape[k];
    covariance += track[k].count * shape[k] * (track[k].value - mean_value);
  }
  if (spread == 0) return {};
  TrackFit fit{covariance / spread, 0, 0, static_cast<double>(track.size())};
  double lagged = 0;
  double previous = 0;
  for (std::size_t k = 0; k < track.size(); ++k) {
    const double residual = std::sqrt(track[k].count) * (track[k].value - mean_value - fit.slope * shape[k]);
    fit.residual_squares += residual * residual;
    lagged += residual * std::exchange(previous, residual);
  }
  const double rounding = 1e-15 * mean_value;
  fit.residual_squares += count * rounding * rounding + std::numeric_limits<double>::min();
  // Residuals that follow one another are a misfit or slow noise, which more samples do not average away.
  const double correlation = std::clamp(lagged / fit.residual_squares, 0.0, 0.98);
  // Dividing by bins − 4 rather than − 2 allows for the heavy tails of an error estimated from few bins.
  fit.slope_variance = fit.residual_squares / (fit.bins - 4) / spread * (1 + correlation) / (1 - correlation);
  return fit;
}

/// The negative log likelihood when each track has a noise level of its own. A sample of tracks is enough for one
/// number.
double misfit(const Recording& recording, double from, double rate) {
  constexpr std::size_t most_tracks = 200;
  double sum = 0;
  for (std::size_t index = 0; index < recording.tracks.size(); index += recording.tracks.size() / most_tracks + 1) {
    if (const TrackFit fit = fit_track(recording.tracks[index], from, rate); fit.bins > 0)
      sum += fit.bins * std::log(fit.residual_squares);
  }
  return sum;
}

/// A coarse scan over the logarithm of the rate, then a golden-section search around its best.
double best_rate(const Recording& recording, double from) {
  const auto rate_at = [&](double exponent) { return std::exp(exponent) / (recording.span - from); };
  const auto misfit_at = [&](double exponent) { return misfit(recording, from, rate_at(exponent)); };
  double best = 0;
  double least = std::numeric_limits<double>::infinity();
  for (int exponent = -9; exponent <= 8; ++exponent) {
    if (const double value = misfit_at(exponent); value < least) {
      least = value;
      best = exponent;
    }
  }
  constexpr double golden = 0.381966;
  constexpr int refinements = 24;
  double near = best - 1;
  double far = best + 1;
  for (int step = 0; step < refinements; ++step) {
    const double trial = best + golden * (far - best);
    if (const double value = misfit_at(trial); value < least) {
      least = value;
      near = std::exchange(best, trial);
    } else {
      far = std::exchange(near, trial);
    }
  }
  return rate_at(best);
}

}  // namespace

ModeFit fit_mode(const Recording& recording, double from) {
  constexpr double least_signal_to_noise = 5;
  ModeFit mode{from, best_rate(recording, from), std::vector<ModeFit::Speed>(recording.tracks.size() / recording.axes)};
  for (AgentId agent = 0; agent < mode.speeds.size(); ++agent) {
    double squares = 0;
    double variance = 0;
    for (const Recording::Track& track : recording.tracks_of(agent)) {
      const TrackFit fit = fit_track(track, from, mode.rate);
      squares += fit.slope * fit.slope;
      variance += fit.slope_variance;
    }
    if (squares > least_signal_to_noise * least_signal_to_noise * variance)
      mode.speeds[agent] = {std::log(squares) / 2, std::sqrt(variance / squares)};
  }
  return mode;
}

}  // namespace lento
