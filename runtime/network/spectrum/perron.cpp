#include <algorithm>
#include <limits>
#include <utility>

#include "runtime/base/hurry.hpp"
#include "runtime/network/spectrum/perron.hpp"

namespace lento {
namespace {

/// For any positive v, μ lies between the least and the greatest of (L_B v)_i / (M v)_i.
struct Bounds {
  double least = std::numeric_limits<double>::infinity();
  double greatest = -least;
  double highest_floor = -least;  ///< Of each row's ratio less its rounding noise.
  double lowest_ceiling = least;
  double safe_shift = least;  ///< Certainly below μ.

  [[nodiscard]] bool met() const { return highest_floor <= lowest_ceiling; }
  [[nodiscard]] double spread() const { return greatest - least; }
};

Bounds bounds_of(const Block& block, const Eigen::VectorXd& vector) {
  constexpr double rounding = 64 * std::numeric_limits<double>::epsilon();
  Bounds bounds;
  for (Eigen::Index row = 0; row < vector.size(); ++row) {
    // Summing differences avoids the cancellation in d_i v_i − Σ w_ij v_j.
    double applied = block.leak[row] * vector[row];
    for (SparseMatrix::InnerIterator link(block.weights, row); link; ++link)
      applied += link.value() * (vector[row] - vector[link.col()]);
    const double ratio = applied / (block.mass[row] * vector[row]);
    const double noise = rounding * block.diagonal[row] / block.mass[row];
    bounds.least = std::min(bounds.least, ratio);
    bounds.greatest = std::max(bounds.greatest, ratio);
    bounds.highest_floor = std::max(bounds.highest_floor, ratio - noise);
    bounds.lowest_ceiling = std::min(bounds.lowest_ceiling, ratio + noise);
    bounds.safe_shift = std::min(bounds.safe_shift, ratio - noise);
  }
  return bounds;
}

/// Scales the greatest entry to 1. False if an entry is not positive or is about to underflow.
bool normalize(Eigen::VectorXd& vector) {
  vector /= vector.maxCoeff();
  return (vector.array() > 1e-280).all();
}

/// Damped Gauss–Seidel passes. They converge as fast as the network mixes, however small μ is.
void relax_while_it_pays(const Block& block, Eigen::VectorXd& vector, Bounds& bounds) {
  constexpr double damping = 0.85;
  constexpr int passes_per_check = 4;
  constexpr int checks_per_review = 8;
  constexpr int most_checks = 160;
  double reviewed_spread = bounds.spread();
  for (int check = 1; check <= most_checks && !bounds.met(); ++check) {
    Hurry::spend(entry_cost * (passes_per_check + 2) * static_cast<double>(block.weights.nonZeros()));
    Eigen::VectorXd next = vector;
    const Eigen::VectorXd scale = damping / (block.diagonal - bounds.safe_shift * block.mass).array();
    for (int pass = 0; pass < passes_per_check; ++pass) {
      for (Eigen::Index row = 0; row < next.size(); ++row)
        next[row] = (1 - damping) * next[row] + scale[row] * block.weights.row(row).dot(next);
    }
    if (!normalize(next)) return;
    vector = std::move(next);
    bounds = bounds_of(block, vector);
    if (check % checks_per_review != 0) continue;
    if (bounds.spread() > reviewed_spread / 8) return;
    reviewed_spread = bounds.spread();
  }
}

/// Noda's iteration: inverse iteration shifted to the lower bound, which keeps the vector positive.
void invert_until_met(const Block& block, Eigen::VectorXd& vector, Bounds& bounds) {
  constexpr int most_shifts = 100;
  constexpr int solves_per_shift = 12;
  SparseSolver solver;
  for (int shift = 0; shift < most_shifts && !bounds.met(); ++shift) {
    solver.set_matrix(block.shifted(bounds.safe_shift));
    for (int solve = 0; solve < solves_per_shift && !bounds.met(); ++solve) {
      std::optional<Eigen::VectorXd> next = solver.solve(block.mass.cwiseProduct(vector));
      if (!next || !normalize(*next)) return;
      vector = std::move(*next);
      bounds = bounds_of(block, vector);
    }
  }
}

}  // namespace

std::optional<PerronPair> find_perron_pair(const Block& block) {
  Eigen::VectorXd vector = Eigen::VectorXd::Ones(block.mass.size());
  Bounds bounds = bounds_of(block, vector);
  relax_while_it_pays(block, vector, bounds);
  invert_until_met(block, vector, bounds);
  if (!bounds.met()) return std::nullopt;
  const double rate = std::clamp((bounds.highest_floor + bounds.lowest_ceiling) / 2, bounds.least, bounds.greatest);
  return PerronPair{rate, bounds.spread(), std::move(vector)};
}

}  // namespace lento
