// Each agent solves its own line of Bellman's equation for the lag T, and keeps the sources that lower it.
// docs/algorithms.md says why that is optimal and safe.
#include <limits>

#include "agents/rules/rule.hpp"
#include <lento/agents/pulse.hpp>

namespace lento {
namespace {

constexpr double no_lag = std::numeric_limits<double>::infinity();

/// Relative. It keeps rounding from breaking a tie, and from passing for a rise.
constexpr double lag_margin = 1e-9;

struct LagMemory {
  Ticks floor = never;  ///< The pulse at which the lag last had to rise.
};

/// 0 stands for infinite.
double lag_of(const Source& source) { return source.last.value(); }

struct Solution {
  double lag = no_lag;
  const Source* anchor = nullptr;  ///< The source that a follower keeps in any case. Its lag is strictly less.
};

/// The line is T = (own + Σ w_ij (T_j + hop)) / (δ_i + Σ w_ij), over the sources that make it least.
class LagEquation {
 public:
  LagEquation(const RuleContext& context, const Ticks& floor)
      : context_(context),
        floor_(floor),
        hop_(context.settings.dynamics == Dynamics::discrete ? 1 : 0),
        own_(context.settings.dynamics == Dynamics::discrete ? context.settings.self_weight + context.gain : 1) {}

  /// A source with no newer pulse than the floor may have its lag from this agent's former one.
  [[nodiscard]] bool counts(const Source& source) const {
    return lag_of(source) > 0 && !source.lost() && source.last.support.time > floor_;
  }

  [[nodiscard]] bool lowers(const Source& source, double lag) const {
    return counts(source) && lag_of(source) + hop_ < lag;
  }

  /// The nearer `guess` is, the fewer passes it takes.
  [[nodiscard]] Solution solve(double guess) const {
    if (context_.settings.tree) return context_.leads() ? Solution{own_ / context_.gain} : best_parent();
    const Source* anchor = context_.leads() ? nullptr : least_lagging();
    if (anchor == nullptr && !context_.leads()) return {};
    // Newton's method. Any choice of sources gives too much, and those below that give a better choice.
    double lag = mean_below(guess, anchor);
    for (double before = guess; lag != before;) {
      before = lag;
      lag = std::min(lag, mean_below(lag, anchor));
    }
    return behind(anchor, lag);
  }

 private:
  /// A heavy link adds less than rounding can show, and equal lags could make a loop.
  [[nodiscard]] static Solution behind(const Source* anchor, double lag) {
    if (anchor != nullptr && lag <= lag_of(*anchor)) lag = std::nextafter(lag_of(*anchor), no_lag);
    return {lag, anchor};
  }

  [[nodiscard]] const Source* least_lagging() const {
    const Source* least = nullptr;
    for (const Source& source : context_.sources) {
      if (counts(source) && (least == nullptr || lag_of(source) < lag_of(*least))) least = &source;
    }
    return least;
  }

  [[nodiscard]] Solution best_parent() const {
    Solution best;
    for (const Source& source : context_.sources) {
      if (!counts(source)) continue;
      const Solution through = behind(&source, lag_of(source) + hop_ + own_ / source.strength());
      if (through.lag < best.lag) best = through;
    }
    return best;
  }

  [[nodiscard]] double mean_below(double lag, const Source* anchor) const {
    double sum = own_;
    double weights = context_.gain;
    for (const Source& source : context_.sources) {
      if (&source != anchor && !lowers(source, lag)) continue;
      sum += source.strength() * (lag_of(source) + hop_);
      weights += source.strength();
    }
    return sum / weights;
  }

  const RuleContext& context_;
  const Ticks& floor_;
  double hop_;
  double own_;
};

/// The oldest of the kept sources', so that a pulse past the floor rests on nothing from before it.
Pulse follower_support(Pulse own, Sources sources) {
  Ticks oldest = std::numeric_limits<Ticks>::max();
  for (const Source& source : sources) oldest = source.kept ? std::min(oldest, source.last.support.time) : oldest;
  return {std::max(own.time, oldest - 1), Reach::reached};
}

void select_least_lag(const RuleContext& context) {
  detail::RuleMemory& memory = context.memory;
  Ticks& floor = context.recall<LagMemory>().floor;
  const LagEquation equation(context, floor);
  double lag = memory.value > 0 ? memory.value : no_lag;
  Solution solved = equation.solve(lag);
  // Only a crash, a cut or a restart makes the lag rise. The agent then starts over, from newer word alone.
  if (solved.lag > lag * (1 + lag_margin) || (solved.anchor != nullptr && lag_of(*solved.anchor) >= lag)) {
    floor = memory.support.time;
    solved = equation.solve(lag = no_lag);
  }
  lag = std::min(lag, solved.lag);
  memory.value = lag < no_lag ? lag : 0;
  if (lag == no_lag) {
    if (memory.support.reach == Reach::reached) memory.support.reach = Reach::lost;
    return keep_all(context.sources);
  }
  for (Source& source : context.sources)
    source.kept =
        &source == solved.anchor || (!context.settings.tree && equation.lowers(source, lag * (1 - lag_margin)));
  memory.support = context.leads() ? leader_pulse(memory.support, &Header::support, context.sources, context.now)
                                   : follower_support(memory.support, context.sources);
}

/// Until then, a source may come to count that has said nothing new.
bool has_passed_floor(const RuleContext& context) {
  const LagEquation equation(context, context.recall<LagMemory>().floor);
  return std::ranges::all_of(context.sources, [&](const Source& source) {
    return equation.counts(source) || source.lost() || lag_of(source) == 0;
  });
}

}  // namespace

template <>
Rule make_rule<Selection::lag>() {
  return {.select = select_least_lag, .is_at_rest = has_passed_floor, .comes_to_rest = true};
}

}  // namespace lento
