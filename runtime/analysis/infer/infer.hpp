#pragma once

#include <array>

#include "runtime/analysis/infer/recording.hpp"
#include <lento/agents/choices.hpp>
#include <lento/runtime/network/choice.hpp>

namespace lento {

enum class Reason : std::uint8_t {
  slower,    ///< Keep: the source is slower.
  unsure,    ///< Keep: the data cannot tell.
  last_way,  ///< Keep: the source is faster, but its target would be cut off.
  faster,    ///< Drop.
  no_gain,   ///< Keep: the source is faster, but dropping links would not help.
};

template <>
struct Choices<Reason> {
  static constexpr std::array names{"source is slower", "the data cannot tell", "last way to a leader",
                                    "source is faster", "no gain from dropping it"};
};

struct LinkAdvice {
  std::optional<double> tempo;
  double uncertainty = 0;  ///< One standard error, with the drift between time windows.
  Reason reason = Reason::unsure;

  [[nodiscard]] bool keep() const { return reason != Reason::faster; }
};

struct InferOptions {
  std::vector<AgentId> leaders;  ///< Empty to tell them from the data.
  /// For the prediction. By default the model whose rate is nearer to the observed one.
  std::optional<Dynamics> dynamics{};
  double gain = 1;
};

struct Advice {
  std::vector<LinkAdvice> links;  ///< By id.
  std::vector<AgentId> leaders;
  std::optional<double> fitted_from;  ///< On the recording's clock.
  std::optional<double> observed_rate;
  Dynamics dynamics = Dynamics::continuous;
  /// λ_1(L_B) or λ_n(P), from the network's weights.
  std::optional<double> eigenvalue_full;
  std::optional<double> eigenvalue_advised;
  std::optional<double> speedup;
  std::vector<std::string> notes;
};

/// Drops a link only where its source is faster by three uncertainties, and never one that an agent needs to be
/// reached from the leaders. It drops none if that is predicted to be slower, or the agents do not settle.
[[nodiscard]] Advice infer(const Graph& graph, const Recording& recording, const InferOptions& options);

}  // namespace lento
