#include "runtime/python/bindings/bindings.hpp"

namespace lento::python {
namespace {

/// A copy of what one agent sees, which Python may keep.
struct View {
  explicit View(const Me& seen) : me(seen) {
    me.sources = {};
    const auto axes = static_cast<std::size_t>(me.state.size());
    std::vector<double> numbers;
    numbers.reserve((seen.sources.size() + 2) * axes);
    for (const Vector* vector : {&me.state, &me.input}) numbers.insert(numbers.end(), vector->begin(), vector->end());
    for (const Me::Source& source : seen.sources) {
      numbers.insert(numbers.end(), source.state.begin(), source.state.end());
      agents.push_back(source.agent);
      weights.push_back(source.weight);
      values.push_back(source.value);
      kept.push_back(source.kept);
    }
    states = array_of(std::move(numbers), {seen.sources.size() + 2, axes});
  }

  Me me;
  Numbers states;  ///< Its own, its input, and then its sources'.
  std::vector<SenderId> agents;
  std::vector<double> weights;
  std::vector<double> values;
  std::vector<bool> kept;
};

/// Each agent has a copy. Its memory is made at the first call, so that copies share none.
struct Caller {
  nb::object function;
  nb::object memory{};

  nb::object operator()(const Me& me) {
    if (!memory.is_valid()) memory = nb::dict();
    return function(View(me), memory);
  }
};

}  // namespace

OwnCode own_code_of(const nb::object& rule, const nb::object& law) {
  OwnCode code;
  if (!rule.is_none()) {
    code.rule = [call = Caller{rule}](Me& me) mutable {
      const nb::object answer = call(me);
      me.value = nb::cast<double>(answer.attr("value"));
      const nb::object wanted = answer.attr("wanted");
      for (Me::Source& source : me.sources) source.wanted = nb::borrow<nb::set>(wanted).contains(source.agent);
    };
  }
  if (!law.is_none())
    code.law = [call = Caller{law}](const Me& me) mutable { return vector_of(nb::cast<Eigen::VectorXd>(call(me))); };
  return code;
}

void bind_own_code(nb::module_& module) {
  nb::class_<View>(module, "View")
      .def_prop_ro("agent", [](const View& view) { return view.me.agent; })
      .def_prop_ro("leads", [](const View& view) { return view.me.leads; })
      .def_prop_ro("gain", [](const View& view) { return view.me.gain; })
      .def_prop_ro("epoch", [](const View& view) { return view.me.epoch; })
      .def_prop_ro("value", [](const View& view) { return view.me.value; })
      .def_prop_ro("time", [](const View& view) { return view.me.time; })
      .def_prop_ro("step", [](const View& view) { return view.me.step; })
      .def_prop_ro("part",
                   [](const View& view) {
                     return std::array{"value", "rate", "turn", "way_left", "turn_left"}.at(
                         static_cast<std::size_t>(view.me.part));
                   })
      .def_ro("states", &View::states, nb::rv_policy::automatic)
      .def_ro("agents", &View::agents)
      .def_ro("weights", &View::weights)
      .def_ro("values", &View::values)
      .def_ro("kept", &View::kept);
}

}  // namespace lento::python
