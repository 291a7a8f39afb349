#pragma once

#include <functional>
#include <span>
#include <stdexcept>

#include <lento/agents/message.hpp>

namespace lento {

/// All that a rule or a law of one's own sees: one agent, and what it has heard. States are less their offsets.
struct Me {
  struct Source {
    SenderId agent = 0;
    double weight = 1;
    Vector state{};
    double value = 0;
    bool kept = true;     ///< For a law.
    bool wanted = false;  ///< For a rule to set.
  };

  /// A body's estimate has several parts. The law governs them all, and is asked about one at a time.
  enum class Part : std::uint8_t {
    value,
    rate,       ///< Of the value, for each step.
    turn,       ///< The formation's turn in radians and its rate, on the first two axes. Weights have no sign then.
    way_left,   ///< From the value to where the path ends.
    turn_left,  ///< The same for the turn, on the first axis. Weights have no sign then.
  };

  SenderId agent = 0;
  Vector state{};
  bool leads = false;
  double gain = 0;  ///< δ_i. 0 for a follower.
  Vector input{};   ///< Zeros for a follower.
  Epoch epoch = 0;
  /// 0 at the start of an epoch. A rule may set it, and it goes out with the next message.
  double value = 0;
  /// Those that it has heard, but for any that is silent or cut off. They last only for the call.
  std::span<Source> sources{};
  Part part = Part::value;  ///< What `state`, `input` and the sources' states hold.
  double time = 0;  ///< At the start of this step, in the scenario's unit. In a Controller it is `now`, in seconds.
  double step = 1;  ///< How long the step is, in that unit.
};

/// Marks the sources that it wants. The guard keeps more where those alone might cut the agent off, and all if it
/// wants none.
using OwnRule = std::function<void(Me& me)>;

/// Returns the change of the state over this step. It is not asked while the agent holds still. With a
/// body, a further copy is asked for each other Me::Part, while the agent differs in that from what it hears.
using OwnLaw = std::function<Vector(const Me& me)>;

/// Either may be empty. Each agent gets a copy, so what a mutable function holds is that agent's memory. It lasts
/// through epochs, but not through a crash. In a Run, copies are called on several threads at once.
struct OwnCode {
  OwnRule rule{};
  OwnLaw law{};
};

/// A rule or a law has thrown what is nested in this, or has given something that is not finite.
class OwnCodeError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace lento
