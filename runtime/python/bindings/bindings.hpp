#pragma once

#include <nanobind/eigen/dense.h>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "runtime/scenario/yaml_value.hpp"
#include <lento/agents/own_code.hpp>
#include <lento/runtime/scenario/scenario.hpp>

/// The module lento._core. It speaks of agents by id and name; the Python files beside it turn those into nodes.
namespace lento::python {

namespace nb = nanobind;
using namespace nb::literals;

void bind_networks(nb::module_& module);
void bind_own_code(nb::module_& module);
void bind_plans(nb::module_& module);
void bind_runs(nb::module_& module);
void bind_folders(nb::module_& module);
void bind_controller(nb::module_& module);
void bind_exit(nb::module_& module);

/// Either may be None. The result may be copied, called and destroyed only under the GIL.
[[nodiscard]] OwnCode own_code_of(const nb::object& rule, const nb::object& law);

/// Of None, text, and lists and dictionaries of those.
[[nodiscard]] YamlValue yaml_from(nb::handle object);
/// `phase` with the keys of a dictionary.
[[nodiscard]] Phase phase_from(nb::handle keys, Phase phase);

using Numbers = nb::ndarray<nb::numpy, double>;

/// An array that owns `numbers`, so that nothing in C++ can change or free it.
[[nodiscard]] inline Numbers array_of(std::vector<double> numbers, std::initializer_list<std::size_t> shape) {
  auto* owned = new std::vector<double>(std::move(numbers));
  const nb::capsule owner(owned, [](void* pointer) noexcept { delete static_cast<std::vector<double>*>(pointer); });
  return {owned->data(), shape, owner};
}

/// Throws std::invalid_argument if there are too many axes.
[[nodiscard]] inline Vector vector_of(const Eigen::VectorXd& axes) {
  if (axes.size() > max_dimension)
    throw std::invalid_argument("a state has at most " + std::to_string(max_dimension) + " axes");
  return axes;
}

/// Links as three lists.
struct LinkLists {
  explicit LinkLists(std::span<const Link> links) {
    for (const Link& link : links) {
      sources.push_back(link.source);
      targets.push_back(link.target);
      weights.push_back(link.weight);
    }
  }

  std::vector<AgentId> sources;
  std::vector<AgentId> targets;
  std::vector<double> weights;
};

}  // namespace lento::python
