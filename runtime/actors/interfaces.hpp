#pragma once

#include <utility>

#include <caf/all.hpp>

#include "runtime/actors/cluster/codec.hpp"
#include "runtime/base/resources.hpp"
#include <lento/runtime/log/summary.hpp>

namespace lento {

/// A live agent's step is due.
struct Alarm {};

/// An outbox has messages for another process.
struct Flush {};

/// From the host program: a new input for the current leaders.
struct NewInput {
  Value input;
};

/// How a run ends. From the host program: end it now.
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
    return inspector(bytes, caf::meta::load_callback([&]() -> caf::error {
                       try {
                         Codec<Type>::unpack(bytes, message);
                         return {};
                       } catch (const std::exception&) {
                         return caf::sec::invalid_argument;
                       }
                     }));
  }
}

}  // namespace lento

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::Alarm)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::Flush)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::Order)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::NewInput)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::Halt)
// Between processes these go in pieces.
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::ProcessSetup)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::Grant)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::LogBlock)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(lento::Batch)

CAF_BEGIN_TYPE_ID_BLOCK(lento_messages, first_custom_type_id)
CAF_ADD_TYPE_ID(lento_messages, (lento::Join))
CAF_ADD_TYPE_ID(lento_messages, (lento::Dismissal))
CAF_ADD_TYPE_ID(lento_messages, (lento::Piece<lento::ProcessSetup>))
CAF_ADD_TYPE_ID(lento_messages, (lento::Piece<lento::Grant>))
CAF_ADD_TYPE_ID(lento_messages, (lento::Piece<lento::LogBlock>))
CAF_ADD_TYPE_ID(lento_messages, (lento::Ready))
CAF_ADD_TYPE_ID(lento_messages, (lento::Failure))
CAF_ADD_TYPE_ID(lento_messages, (lento::PeerLost))
CAF_ADD_TYPE_ID(lento_messages, (lento::Greeting))
CAF_ADD_TYPE_ID(lento_messages, (lento::Piece<lento::Batch>))
CAF_END_TYPE_ID_BLOCK(lento_messages)  // NOLINT(readability-identifier-naming): CAF names it.

namespace lento {

using AgentHandle = caf::typed_actor<caf::reacts_to<Alarm>>;

using ProcessHandle = caf::typed_actor<caf::reacts_to<LogBlock>, caf::reacts_to<Batch>, caf::reacts_to<Flush>,
                                       caf::reacts_to<ProcessSetup>, caf::reacts_to<Grant>,
                                       caf::reacts_to<Greeting, caf::strong_actor_ptr>, caf::reacts_to<Failure>,
                                       caf::reacts_to<Dismissal>, caf::reacts_to<Piece<Batch>>,
                                       caf::reacts_to<Piece<ProcessSetup>>, caf::reacts_to<Piece<Grant>>>;

using SupervisorHandle =
    caf::typed_actor<caf::reacts_to<LogBlock>, caf::reacts_to<Join>, caf::reacts_to<Ready>, caf::reacts_to<Failure>,
                     caf::reacts_to<PeerLost>, caf::reacts_to<Order>, caf::reacts_to<NewInput>, caf::reacts_to<Halt>,
                     caf::reacts_to<Piece<LogBlock>>>;

/// The text of the exception that last ended an actor on this thread, for that actor's `on_exit`.
inline std::string& exception_text() {
  thread_local std::string text;
  return text;
}

/// Makes an exception end the actor with its text in `exception_text()`, where CAF would print it and lose it.
inline void keep_exception_text(caf::scheduled_actor& actor) {
  actor.set_exception_handler([](std::exception_ptr& thrown) -> caf::error {
    exception_text() = text_of(thrown);
    return caf::sec::runtime_error;
  });
}

/// Why an actor is ending, other than by its own choice.
inline std::string failure_of(const caf::scheduled_actor& actor) {
  return exception_text().empty() ? "an actor ended unexpectedly: " + actor.system().render(actor.fail_state())
                                  : std::exchange(exception_text(), {});
}

}  // namespace lento
