#include <set>

#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/network/spectrum/lag.hpp"
#include "runtime/scenario/control/linear_systems.hpp"
#include "runtime/scenario/plants.hpp"
#include <lento/runtime/network/components.hpp>
#include <lento/runtime/network/spectrum/fsn.hpp>

namespace lento {
namespace {

using Complex = std::complex<double>;

Eigen::MatrixXd matrix_of(const Checks& checks, const std::string& key, const std::vector<Value>& rows) {
  if (rows.empty() || rows[0].empty())
    checks.refuse(key, "this key is required", "give a list of rows, as in [[0, 1], [0, 0]]");
  Eigen::MatrixXd matrix(rows.size(), rows[0].size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (rows[row].size() != rows[0].size())
      checks.refuse(key,
                    fmt::format("row {} has {} numbers, and the first {}", row + 1, rows[row].size(), rows[0].size()),
                    "give every row as many");
    matrix.row(static_cast<Eigen::Index>(row)) = Eigen::Map<const Eigen::RowVectorXd>(rows[row].data(), matrix.cols());
  }
  if (!matrix.allFinite()) checks.refuse(key, "it is not finite", "give numbers");
  return matrix;
}

struct Matrices {
  Eigen::MatrixXd a;
  Eigen::MatrixXd b;
  Eigen::MatrixXd k{};  ///< Empty if none is given.
};

Matrices checked_matrices(const Plan& plan, const Checks& checks) {
  const LinearPlant& plant = plan.scenario.plant.value();
  Matrices given{matrix_of(checks, "plant.A", plant.a), matrix_of(checks, "plant.B", plant.b)};
  const auto require_shape = [&](const char* key, const Eigen::MatrixXd& matrix, Eigen::Index rows,
                                 Eigen::Index columns) {
    if (matrix.rows() == rows && matrix.cols() == columns) return;
    checks.refuse(key,
                  fmt::format("it is {} by {}, for states of {} axes", matrix.rows(), matrix.cols(), plan.dimension),
                  fmt::format("give {} rows of {}", rows, columns));
  };
  require_shape("plant.A", given.a, plan.dimension, plan.dimension);
  require_shape("plant.B", given.b, plan.dimension, given.b.cols());
  if (plant.k.empty()) return given;
  given.k = matrix_of(checks, "plant.K", plant.k);
  // For one control, a plain list can only be its row.
  if (given.b.cols() == 1 && given.k.cols() == 1) given.k.transposeInPlace();
  require_shape("plant.K", given.k, given.b.cols(), plan.dimension);
  return given;
}

Eigen::MatrixXd checked_gain(const Checks& checks, const Matrices& given, Coupling coupling) {
  // Under `direct` the links scale the gain, so it only has to work at some scale.
  constexpr int most_doublings = 10;
  const int doublings = coupling == Coupling::direct ? most_doublings : 0;
  for (int power = -doublings; given.k.size() > 0 && power <= doublings; ++power) {
    if (is_hurwitz(given.a - std::ldexp(1, power) * given.b.lazyProduct(given.k))) return given.k;
  }
  const std::optional<Eigen::MatrixXd> regulator = lqr_gain(given.a, given.b);
  if (!regulator)
    checks.refuse("plant", "no gain can stabilize this A and B",
                  "give B a way to move each mode of A that does not decay");
  if (given.k.size() > 0)
    checks.refuse("plant.K", "it does not stabilize A − B K", "mind its sign, or leave it out for that of an LQR");
  return *regulator;
}

SteppedPlant stepped(const Matrices& plant, Coupling coupling, double step) {
  const Eigen::Index axes = plant.a.rows();
  const Eigen::MatrixXd control = plant.b.lazyProduct(plant.k);
  // The upper right of this one's exponential is the effect of a pull that is held over the step.
  Eigen::MatrixXd held = Eigen::MatrixXd::Zero(2 * axes, 2 * axes);
  held.topRows(axes) << step * plant.a, control;
  const Eigen::MatrixXd feedback = coupling == Coupling::direct
                                       ? Eigen::MatrixXd(exponential(held).topRightCorner(axes, axes))
                                       : exponential(step * (plant.a - control));
  return {coupling, exponential(step * plant.a), feedback};
}

/// Those that the rule will come to. Nothing if that cannot be told beforehand.
std::optional<Mask> links_in_use(const Plan& plan, const Plant& law) {
  const Graph& graph = plan.graph();
  const Selection selection = plan.rules.selection;
  if (!rule_of(selection).drops_links) return Mask(graph.links().size(), true);
  if (selection == Selection::lag && !plan.rules.tree)
    return least_lag_links(graph, law, least_lags(graph, Outgoing(graph), law));
  if (selection == Selection::lag || selection == Selection::own) return std::nullopt;
  const std::optional<SlowestMode> mode = SlowestMode::find(graph, law);
  if (!mode) return std::nullopt;
  return (plan.rules.tree ? fsn_tree : fsn_links)(graph, law, *mode);
}

/// Of L_B, which are those of its strong components. Nothing if one of those is too large.
std::optional<std::vector<Complex>> all_eigenvalues(const Graph& graph, const Plant& law) {
  constexpr std::size_t most_agents = 400;  // A second's work.
  const Components components(graph);
  if (components.largest().size() > most_agents) return std::nullopt;
  std::vector<Complex> all;
  std::set<double> single;
  for (std::uint32_t component = 0; component < components.count(); ++component) {
    const std::span<const AgentId> members = components.members(component);
    const auto index_of = [&](AgentId agent) { return std::ranges::lower_bound(members, agent) - members.begin(); };
    Eigen::MatrixXd block = Eigen::MatrixXd::Zero(std::ssize(members), std::ssize(members));
    for (const AgentId agent : members) {
      block(index_of(agent), index_of(agent)) = graph.degree(agent) + law.gains[agent];
      for (const Link& link : graph.links_into(agent)) {
        if (components.of(link.source) == component) block(index_of(agent), index_of(link.source)) -= link.weight;
      }
    }
    if (members.size() == 1 && !single.insert(block(0, 0)).second) continue;
    for (const Complex value : eigenvalues_of(block)) all.push_back(value);
  }
  return all;
}

/// By what the error of the mode with that eigenvalue of L_B is multiplied in a step, at most.
double growth_of_mode(const SteppedPlant& plant, double step, Complex eigenvalue) {
  const Eigen::MatrixXcd pulled = (plant.coupling == Coupling::direct ? plant.feedback : plant.forward).cast<Complex>();
  return spectral_radius(plant.forward.cast<Complex>() - step * eigenvalue * pulled);
}

/// Empty if the phase's links are stable.
std::string stability_note(const Plan& plan, const PlannedPhase& phase) {
  const SteppedPlant& plant = *plan.stepped_plant;
  const Plant law = plan.plant_of(phase);
  const std::optional<Mask> kept = plan.scenario.schedule.entries.empty() && plan.scenario.law == Law::paper
                                       ? links_in_use(plan, law)
                                       : std::nullopt;
  const auto eigenvalues = kept ? all_eigenvalues(plan.graph().with_links(*kept), law) : std::nullopt;
  if (!eigenvalues)
    return "the eigenvalues of the links in use cannot be had beforehand, so the plants may be unstable on them";
  for (const Complex value : *eigenvalues) {
    const double growth = growth_of_mode(plant, plan.rules.step, value);
    if (growth < 1) continue;
    return fmt::format(
        "the plants are unstable on the links in use from time {}: at their eigenvalue {:.3g}{:+.3g}i, errors double "
        "every {:.3g} s; {}",
        plan.time_of(phase.at), value.real(), value.imag(), plan.rules.step / std::log2(growth),
        plant.coupling == Coupling::direct ? "use coupling: estimate, selection: lag, another K or a shorter step"
                                           : "raise the weights and the gain");
  }
  return "";
}

}  // namespace

void plan_gain(Plan& plan, const Checks& checks) {
  Scenario& scenario = plan.scenario;
  if (!scenario.plant) return;
  if (plan.has_positions() || scenario.max_speed)
    checks.refuse("plant", "it excludes a body, a range, a spacing and a speed limit", "leave either out");
  if (scenario.dynamics != Dynamics::continuous)
    checks.refuse("plant", "A and B are in continuous time, but dynamics is discrete", "set dynamics: continuous");
  if (rule_of(plan.rules.selection).needs_exact_speeds)
    checks.refuse("selection", fmt::format("{} compares speeds, which a plant distorts", name_of(plan.rules.selection)),
                  "use lag or probe");
  const Eigen::MatrixXd gain = checked_gain(checks, checked_matrices(plan, checks), scenario.plant->coupling);
  scenario.plant->k.clear();
  for (const auto& row : gain.rowwise()) scenario.plant->k.emplace_back(row.begin(), row.end());
}

double control_gain(const Plan& plan) {
  constexpr double greatest = 10;  // A greater one acts on a fast mode, which follows the slow ones at any step.
  if (!plan.scenario.plant || plan.scenario.plant->coupling != Coupling::direct) return 1;
  const Matrices plant = checked_matrices(plan, Checks(plan, plan.scenario.places));
  return std::clamp(spectral_radius(plant.b.lazyProduct(plant.k).cast<Complex>()), 1.0, greatest);
}

void plan_plant(Plan& plan, const Checks& checks) {
  constexpr double rounding = 1e-12;
  if (!plan.scenario.plant) return;
  const Matrices matrices = checked_matrices(plan, checks);
  for (AgentId agent = 0; agent < plan.offsets.cols(); ++agent) {
    const Eigen::VectorXd offset = plan.offsets.col(agent);
    if (matrices.a.lazyProduct(offset).norm() > rounding * matrices.a.norm() * offset.norm())
      checks.refuse("offsets",
                    fmt::format("that of agent {} would move by A, so no plant can hold it without control",
                                in_quotes(plan.network().names[agent])),
                    "give offsets only on axes that A leaves alone, such as the position");
  }
  plan.stepped_plant =
      std::make_shared<const SteppedPlant>(stepped(matrices, plan.scenario.plant->coupling, plan.rules.step));
  const SteppedPlant& made = *plan.stepped_plant;
  if (!made.forward.allFinite() || !made.feedback.allFinite())
    checks.refuse("step", fmt::format("{} s is too long for so fast a plant", plan.rules.step), "shorten it");
}

bool note_stability(Plan& plan) {
  constexpr double rounding = 1e-6;  // A Jordan block's eigenvalues are not found exactly.
  if (!plan.stepped_plant) return false;
  const SteppedPlant& plant = *plan.stepped_plant;
  // An estimate's error decays with the links, whichever they are, unless A itself makes it grow.
  if (plant.coupling == Coupling::estimate && spectral_radius(plant.forward.cast<Complex>()) <= 1 + rounding)
    return false;
  std::set<std::pair<std::vector<AgentId>, double>> leaderships;
  std::vector<std::string>& notes = plan.scenario.notes;
  bool may_diverge = false;
  for (const PlannedPhase& phase : plan.phases) {
    if (!leaderships.emplace(phase.agents(), phase.gain).second) continue;
    std::string note = stability_note(plan, phase);
    may_diverge = may_diverge || !note.empty();
    if (!note.empty() && std::ranges::count(notes, note) == 0) notes.push_back(std::move(note));
  }
  // The eigenvalues do not tell what a delay does to plants that take late states as they are.
  return may_diverge || (plant.coupling == Coupling::direct && !plan.scenario.faults.radio.is_perfect());
}

}  // namespace lento
