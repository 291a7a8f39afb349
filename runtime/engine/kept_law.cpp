#include "agents/law.hpp"
#include "runtime/engine/kept_law.hpp"
#include <lento/agents/dynamics.hpp>

namespace lento {

KeptLaw::KeptLaw(std::span<const Host> hosts) : offsets_(hosts[0].agent().dimension(), std::ssize(hosts)) {
  for (const Host& host : hosts) {
    const detail::Links& links = host.agent().links();
    offsets_.col(host.id()) = host.agent().estimator().offset();
    if (host.is_crashed() || !links.may_move(false)) {
      still_.push_back(host.id());
      continue;
    }
    const auto sources = static_cast<std::uint32_t>(std::ranges::count_if(links.sources(), &Source::followed));
    rows_.push_back({host.id(), sources, step_coefficient(links.settings(), links.kept_pull())});
  }
  if (offsets_.isZero(0)) offsets_ = {};
  // With rows of one length together, the processor foresees where each ends.
  std::ranges::stable_sort(rows_, {},
                           [&](const Row& row) { return std::pair(!hosts[row.agent].agent().leads(), row.sources); });
  for (const Row& row : rows_) {
    const detail::Links& links = hosts[row.agent].agent().links();
    if (links.leads()) leaders_.push_back({row.agent, links.gain()});
    for (const Source& source : links.sources()) {
      if (!source.followed()) continue;
      sources_.push_back(static_cast<AgentId>(source.id));
      weights_.push_back(source.weight);
    }
  }
}

void KeptLaw::step_axis(Eigen::Index axis, const Eigen::MatrixXd& values, const Eigen::MatrixXd& states,
                        Eigen::MatrixXd& next) const {
  const auto value = values.row(axis);
  const auto state = states.row(axis);
  auto next_state = next.row(axis);
  const AgentId* source = sources_.data();
  const double* weight = weights_.data();
  const auto step_row = [&](const Row& row, double drive) {
    const double own = value[row.agent];
    for (std::uint32_t left = row.sources; left > 0; --left) drive += drive_toward(value[*source++], own, *weight++);
    next_state[row.agent] = state[row.agent] + row.coefficient * drive;
  };
  for (std::size_t index = 0; const Leader& leader : leaders_)
    step_row(rows_[index++], drive_toward(leader.input[axis], value[leader.agent], leader.gain));
  for (const Row& row : std::span(rows_).subspan(leaders_.size())) step_row(row, 0);
}

void KeptLaw::step(const Eigen::MatrixXd& states, Eigen::MatrixXd& next) {
  const bool has_offsets = offsets_.size() > 0;
  if (has_offsets) values_ = states - offsets_;
  for (Eigen::Index axis = 0; axis < states.rows(); ++axis)
    step_axis(axis, has_offsets ? values_ : states, states, next);
  for (const AgentId agent : still_) next.col(agent) = states.col(agent);
}

}  // namespace lento
