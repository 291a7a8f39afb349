#pragma once

#include <chrono>
#include <memory>

#include <caf/all.hpp>

#include <lento/runtime/actors/cluster/codec.hpp>
#include <lento/runtime/log/summary.hpp>

namespace lento {

/// An agent's inbox holds a whole round, or its next step is due on the wall clock.
struct Wake {};

/// A Grant as each agent of a crew gets it.
struct Permit {
  Step until = 0;
  std::shared_ptr<const Timetable> timetable;
  std::chrono::steady_clock::time_point origin;  ///< Of a live run's clock.
};

/// An outbox has messages for another process.
struct Flush {};

/// From the host program: a phase to start as soon as possible.
struct Switch {
  PlannedPhase phase;
  Mask selected;
};

/// From the host program: a new input for the current leaders.
struct NewInput {
  Value input;
};

/// From the host program: end the run now.
struct Halt {
  Status status = Status::interrupted;
  std::string failure;
};

template <class Inspector, Travels Type>
typename Inspector::result_type inspect(Inspector& inspector, Type& message) {
  std::string bytes;
  if constexpr (Inspector::reads_state) {
    bytes = Codec<Type>::pack(message);
    return inspector(bytes);
  } else {
    return inspector(bytes, caf::meta::load_callback([&] {
                       return Codec<Type>::unpack(bytes, message) ? caf::error() : caf::sec::invalid_argument;
                     }));
  }
}

}  // namespace lento

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::Wake)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::Permit)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::Flush)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::Switch)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::NewInput)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::Halt)

CAF_BEGIN_TYPE_ID_BLOCK(lento_messages, first_custom_type_id)
CAF_ADD_TYPE_ID(lento_messages, (lento::Join))
CAF_ADD_TYPE_ID(lento_messages, (lento::Dismissal))
CAF_ADD_TYPE_ID(lento_messages, (lento::Share))
CAF_ADD_TYPE_ID(lento_messages, (lento::Grant))
CAF_ADD_TYPE_ID(lento_messages, (lento::Report))
CAF_ADD_TYPE_ID(lento_messages, (lento::Ready))
CAF_ADD_TYPE_ID(lento_messages, (lento::Failure))
CAF_ADD_TYPE_ID(lento_messages, (lento::PeerLost))
CAF_ADD_TYPE_ID(lento_messages, (lento::Greeting))
CAF_ADD_TYPE_ID(lento_messages, (lento::Batch))
CAF_END_TYPE_ID_BLOCK(lento_messages)

namespace lento {

using AgentHandle = caf::typed_actor<caf::reacts_to<Wake>, caf::reacts_to<Permit>>;

using CrewHandle =
    caf::typed_actor<caf::reacts_to<Report>, caf::reacts_to<Batch>, caf::reacts_to<Flush>, caf::reacts_to<Share>,
                     caf::reacts_to<Grant>, caf::reacts_to<Greeting, caf::strong_actor_ptr>, caf::reacts_to<Failure>,
                     caf::reacts_to<Dismissal>>;

using SupervisorHandle =
    caf::typed_actor<caf::reacts_to<Report>, caf::reacts_to<Join>, caf::reacts_to<Ready>, caf::reacts_to<Failure>,
                     caf::reacts_to<PeerLost>, caf::reacts_to<Switch>, caf::reacts_to<NewInput>, caf::reacts_to<Halt>>;

/// Makes an exception end the actor with its text in `reason`, which CAF would print and lose.
inline void keep_exception_text(caf::scheduled_actor& actor, std::string& reason) {
  actor.set_exception_handler([&reason](std::exception_ptr& thrown) -> caf::error {
    try {
      std::rethrow_exception(thrown);
    } catch (const std::bad_alloc&) {
      reason = "out of memory";
    } catch (const std::exception& error) {
      reason = error.what();
    } catch (...) {
      reason = "an unknown exception";
    }
    return caf::sec::runtime_error;
  });
}

}  // namespace lento
