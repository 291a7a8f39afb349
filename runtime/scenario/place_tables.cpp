#include "runtime/network/read_places.hpp"
#include "runtime/scenario/place_tables.hpp"

namespace lento {

bool names_table(const Field& field) {
  const std::string& text = field.yaml().text;
  const std::string ending = std::filesystem::path(text).extension().string();
  const bool has_file_ending = ending.size() > 1 && std::isalpha(static_cast<unsigned char>(ending[1])) != 0;
  if (!field.is(YamlValue::Kind::scalar) || !has_file_ending || parse_number(text)) return false;
  static_cast<void>(field.as_file());
  return true;
}

void read_place_tables(const Field& top, Scenario& scenario) {
  const std::size_t input_axes = scenario.leaders.empty() ? 0 : scenario.leaders[0].input.size();
  const auto read = [&](const std::optional<Field>& field, ValuesByAgent& values) {
    if (!field || !names_table(*field)) return;
    const Eigen::MatrixXd places =
        read_places(field->as_file(), scenario.network, PlacesFor::moving, scenario.notes, input_axes);
    const Eigen::Index axes = input_axes == 2 ? 2 : places.rows();
    if (axes < places.rows())
      scenario.notes.push_back(field->yaml().text + ": z is left out, since the input has 2 axes");
    for (Eigen::Index agent = 0; const std::string& name : scenario.network.names) {
      const double* place = places.col(agent++).data();
      values[name].assign(place, place + axes);
    }
  };
  read(top.optional("initial"), scenario.initial.agents);
  read(top.optional("offsets"), scenario.offsets);
  const std::optional<Field> phases = top.optional("leaders");
  if (!phases) return;
  for (std::size_t index = 0; const Field& phase : phases->entries())
    read(phase.optional("offsets"), scenario.leaders[index++].offsets);
}

}  // namespace lento
