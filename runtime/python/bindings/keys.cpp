#include "runtime/python/bindings/bindings.hpp"
#include "runtime/scenario/scenario_keys.hpp"

namespace lento::python {

YamlValue yaml_from(nb::handle object) {
  YamlValue value;
  if (nb::isinstance<nb::dict>(object)) {
    value.kind = YamlValue::Kind::map;
    for (const auto [key, entry] : nb::borrow<nb::dict>(object))
      value.children.emplace_back(yaml_from(entry)).key = nb::cast<std::string>(key);
  } else if (nb::isinstance<nb::list>(object)) {
    value.kind = YamlValue::Kind::list;
    for (const nb::handle entry : nb::borrow<nb::list>(object)) value.children.push_back(yaml_from(entry));
  } else if (!object.is_none()) {
    value.kind = YamlValue::Kind::scalar;
    value.text = nb::cast<std::string>(object);
  }
  return value;
}

Phase phase_from(nb::handle keys, Phase phase) {
  Scenario unused;
  const std::filesystem::path here;
  read_keys(Field(yaml_from(keys), "", unused, &here), phase_keys(), phase);
  return phase;
}

}  // namespace lento::python
