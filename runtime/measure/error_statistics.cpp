#include <bit>

#include "runtime/measure/error_statistics.hpp"

namespace lento {

void ErrorStatistics::add_sample(const Eigen::MatrixXd& errors) {
  ++samples_;
  if (std::has_single_bit(samples_)) {
    const Eigen::ArrayXXd zeros = Eigen::ArrayXXd::Zero(errors.rows(), errors.cols());
    earlier_ = samples_ > 1 ? latest_ : Sums{zeros, zeros};
    latest_ = {zeros, zeros};
    const Eigen::ArrayXXd shift = samples_ > 1 ? Eigen::ArrayXXd(origin_ - errors) : zeros;
    earlier_.squares += shift * (2 * earlier_.plain + earlier_.count * shift);
    earlier_.plain += earlier_.count * shift;
    origin_ = errors;
  }
  latest_.plain += (errors - origin_).array();
  latest_.squares += (errors - origin_).array().square();
  ++latest_.count;
}

std::optional<double> ErrorStatistics::deviation(const Mask& counted) const {
  const double count = earlier_.count + latest_.count;
  const std::vector<AgentId> agents = ids_where(counted, true);
  if (count < 2 || agents.empty()) return std::nullopt;
  const Eigen::ArrayXXd variances =
      (earlier_.squares + latest_.squares - (earlier_.plain + latest_.plain).square() / count) / (count - 1);
  return std::sqrt(std::max(variances(Eigen::all, agents).mean(), 0.0));
}

}  // namespace lento
