#pragma once

#include <new>

#include <lento/agents/detail/links.hpp>

namespace lento {

/// What a rule knows of its agent in one step.
struct RuleContext {
  const AgentSettings& settings;
  double gain;
  double speed;
  Sources sources;
  Ticks now;
  detail::RuleMemory& memory;

  [[nodiscard]] bool leads() const { return gain > 0; }

  /// What only this rule remembers. Each epoch starts with a new one.
  template <class Own>
  [[nodiscard]] Own& recall() const {
    static_assert(std::is_trivially_copyable_v<Own> && sizeof(Own) <= sizeof(memory.own));
    if (!memory.has_own) new (memory.own.data()) Own();
    memory.has_own = true;
    return *std::launder(reinterpret_cast<Own*>(memory.own.data()));
  }
};

/// g_ij from the states' speeds.
[[nodiscard]] std::optional<double> tempo_of_states(double own_speed, const Source& source);

/// Keeps the `chosen` sources, as far as the guard allows.
void keep_chosen(const RuleContext& context);

/// For Rule::is_at_rest, where a rule remembers nothing but what it says.
[[nodiscard]] inline bool always_at_rest(const RuleContext& /*context*/) { return true; }

/// One way to select links, and all that the rest of Lento has to know of it. The agent itself sees to silent sources,
/// and to being cut off.
struct Rule {
  /// Sets which sources are kept.
  void (*select)(const RuleContext& context);
  /// g_ij, given the memory's `compared`.
  std::optional<double> (*tempo)(double compared, const Source& source) = tempo_of_states;
  const char* tempo_signal = "the states";
  /// Whether `select` would choose and say the same again, if the sources did, with only their pulses moving on.
  bool (*is_at_rest)(const RuleContext& context) = [](const RuleContext& /*context*/) { return false; };

  bool drops_links = true;
  bool comes_to_rest = false;    ///< Its links stop changing, on any radio.
  bool always_has_news = false;  ///< Its value changes in every step.
  bool needs_fixed_network = false;
  bool needs_central_links = false;  ///< The host finds them, and calls Agent::preselect.
  bool needs_word_to_prune = false;  ///< The host calls Agent::allow_pruning once no agent is measuring.
  bool needs_exact_speeds = false;   ///< Which a speed limit or a measured state distorts.
  bool needs_own_code = false;
};

/// Each is defined in the file of its name.
template <Selection>
[[nodiscard]] Rule make_rule();

[[nodiscard]] const Rule& rule_of(Selection selection);

}  // namespace lento
