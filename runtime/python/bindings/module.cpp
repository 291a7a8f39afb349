#include "runtime/base/hurry.hpp"
#include "runtime/python/bindings/bindings.hpp"
#include <lento/runtime/log/output.hpp>
#include <lento/runtime/network/input_error.hpp>

namespace lento::python {
namespace {

/// Raises what a rule or a law in Python raised, if that is the cause of `error`.
bool raise_cause(const std::exception& error, const char* context) {
  try {
    std::rethrow_if_nested(error);
  } catch (nb::python_error& cause) {
    const std::string_view text = context;
    if (nb::hasattr(cause.value(), "add_note")) cause.value().attr("add_note")(text.substr(0, text.find(" threw")));
    cause.restore();
    return true;
  } catch (const std::exception& cause) {
    return raise_cause(cause, context);
  }
  return false;
}

void raise_as(const char* maker, const std::exception& error) {
  if (raise_cause(error, error.what())) return;
  const std::string_view text = error.what();
  const nb::object raised = nb::module_::import_("lento.errors").attr(maker)(nb::bytes(text.data(), text.size()));
  PyErr_SetObject(raised.type().ptr(), raised.ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise_as("input_error", error);
  } catch (const std::invalid_argument& error) {
    raise_as("input_error", error);
  } catch (const Hurry::CutShort&) {
    PyErr_SetNone(PyExc_KeyboardInterrupt);
  } catch (const RunError& error) {
    raise_as("run_error", error);
  } catch (const OwnCodeError& error) {
    raise_as("run_error", error);
  }
}

}  // namespace
}  // namespace lento::python

NB_MODULE(_core, module) {  // NOLINT
  using namespace lento::python;
  // What a daemon thread holds at the exit is no fault.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate);
  module.attr("version") = LENTO_VERSION;
  for (const auto bind :
       {bind_networks, bind_own_code, bind_plans, bind_runs, bind_folders, bind_controller, bind_exit})
    bind(module);
}
