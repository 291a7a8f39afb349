// One libFuzzer target for each reader; LENTO_FUZZ_TARGET names the function. A reader may refuse its input with
// an InputError. Anything else that it throws is a finding, and so is a network that does not survive being saved.
#include <algorithm>
#include <array>
#include <fstream>
#include <unistd.h>

#include "runtime/analysis/calibrate/calibrate.hpp"
#include "runtime/analysis/infer/recording.hpp"
#include "runtime/base/gzip.hpp"
#include "runtime/log/reader.hpp"
#include "runtime/network/write_network.hpp"
#include "runtime/scenario/image.hpp"
#include "runtime/scenario/path_file.hpp"
#include "scenarios/paper/published.hpp"
#include <lento/agents/controller.hpp>
#include <lento/runtime/log/summary.hpp>
#include <lento/runtime/network/read_network.hpp>
#include <lento/runtime/scenario/plan.hpp>
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento::fuzz {

std::filesystem::path as_file(const std::string& bytes, const char* name) {
  const std::filesystem::path folder = std::filesystem::current_path() / ("input-" + std::to_string(getpid()));
  std::filesystem::create_directories(folder);
  std::ofstream(folder / name, std::ios::binary) << bytes;
  return folder / name;
}

void network(const std::string& bytes, Format format) {
  // Ten million agents are within the limit, but would spend the fuzzer's time on building names.
  if (format == Format::matrix_market && std::search_n(bytes.begin(), bytes.end(), 6, '0', [](char letter, char) {
                                           return is_digit(letter);
                                         }) != bytes.end())
    return;
  if (bytes.starts_with("MATLAB ")) return;  // It is libmatio's to parse.
  const ReadOptions options{
      .format = format,
      .rows = bytes.size() % 2 == 0 && format != Format::edges ? std::optional(Rows::sources) : std::nullopt};
  const Network first = parse_network("input", bytes, options).network;
  const auto is_within_limit = [](const Link& link) { return std::abs(link.weight) <= 1e100; };
  if (!std::all_of(first.graph.links().begin(), first.graph.links().end(), is_within_limit)) return;
  try {
    const Network second = read_stored_network(as_file(links_csv(first), "network.csv")).network;
    if (first.names == second.names && std::equal(first.graph.links().begin(), first.graph.links().end(),
                                                  second.graph.links().begin(), second.graph.links().end()))
      return;
  } catch (const InputError& error) {
    throw std::logic_error(error.what());
  }
  throw std::logic_error("the saved network differs");
}

void table(const std::string& bytes) {
  network(bytes, std::array{Format::automatic, Format::edges, Format::matrix}.at(bytes.size() % 3));
}
void literal(const std::string& bytes) { network(bytes, Format::literal); }
void mtx(const std::string& bytes) { network(bytes, Format::matrix_market); }
void gml(const std::string& bytes) { network(bytes, Format::gml); }
void graphml(const std::string& bytes) { network(bytes, Format::graphml); }

void json(const std::string& bytes) { network(bytes, Format::json); }

/// gzip, and what Lento itself reads of a MAT-file's compressed parts.
void packed(const std::string& bytes) {
  static_cast<void>(is_whole_zlib_stream(bytes, 1U << 20U));
  static_cast<void>(without_gzip("input", bytes, 1U << 20U));
}

/// A recording, or a table of positions.
void recording(const std::string& bytes) {
  static Network g7 = paper::g7();
  const std::filesystem::path file = as_file(bytes, "table.csv");
  if (bytes.size() % 4 == 0) return read_positions(file, g7);
  static_cast<void>(read_recording(file, g7, {.from = bytes.size() % 4 == 1 ? "10:00:01" : ""}));
}

void scenario(const std::string& bytes) {
  // It must read no file but its own, and generate no large network.
  const std::string lower = lowercase(bytes);
  if (bytes.find_first_of(std::string("/\\\0", 3)) != std::string::npos || lower.find("generate") != std::string::npos)
    return;
  static_cast<void>(make_plan(parse_scenario("absent/input.yaml", bytes)));
}

void path(const std::string& bytes) {
  std::vector<std::string> notes;
  static_cast<void>(read_path(as_file(bytes, "path.csv"), {}, {.times = PathTimes::phase}, notes));
}

void steps(const std::string& bytes) { static_cast<void>(calibrate(read_step_recording(as_file(bytes, "steps.csv")))); }

void image(const std::string& bytes) { static_cast<void>(read_image(as_file(bytes, "map.pgm"))); }

/// The logs of a run folder.
void logs(const std::string& bytes) {
  static const Network g7 = paper::g7();
  if (bytes.starts_with('{')) {
    if (bytes.size() % 2 == 0) return static_cast<void>(parse_summary(bytes, {}));
    return static_cast<void>(parse_event(bytes, {}));
  }
  const std::filesystem::path file = as_file(bytes, "states.csv");
  if (bytes.size() % 2 == 1) {
    for (LinkRecordReader reader(file, g7); reader.next();) {
    }
    return;
  }
  static_cast<void>(last_recorded_time(file.parent_path()));
  StatesReader reader(file.parent_path(), g7, 1);
  for (Frame frame; reader.next(frame);) {
  }
}

/// Chance seldom makes a body's packet, so the bytes are laid over those that a real one sends.
void body_packets(std::span<const std::byte> changes, Eigen::Index axes) {
  ControllerOptions options{.state = Vector::Zero(axes),
                            .timeout = std::chrono::milliseconds(20),
                            .rules = {},
                            .range = 2,
                            .max_speed = 1,
                            .spacing = 0.4,
                            .body = Body{1, 0.04, 0.01}};
  Controller sender(options);
  sender.assign({1, 1, Vector::Ones(axes), Vector::Ones(axes), 1, 1});
  options.id = 9;
  options.state = Vector::Unit(axes, 0);
  options.obstacles = {{{2, -1}, {2, 1}}};
  options.base = axes == 2 ? Base::differential : Base::holonomic;
  Controller listener(options);
  for (auto now = options.period; !changes.empty(); now += options.period) {
    Packet packet = sender.step(now).packet;
    const std::size_t count = std::min(packet.size, changes.size());
    for (std::size_t at = 0; at < count; ++at) packet.storage.at(at) ^= changes[at];
    changes = changes.subspan(count);
    listener.receive(packet.bytes());
    const Command& command = listener.step(now, options.state, 0);
    SenderId id = 0;
    Message sent;
    if (!(command.velocity.norm() <= 1 + 1e-9) || !std::isfinite(command.turn_rate))
      throw std::logic_error("a body's command is too fast");
    if (decode(command.packet.bytes(), id, sent) != Verdict::accepted)
      throw std::logic_error("a body's own packet is refused");
  }
}

void wire(const std::string& bytes) {
  const std::span<const std::byte> all = std::as_bytes(std::span(bytes));
  body_packets(all, bytes.size() % 2 == 0 ? 2 : 3);
  const auto selection = static_cast<Selection>(bytes.size() % 5);
  Controller controller({.id = 9,
                         .sources = {{0}, {1, -2}},
                         .state = Vector::Zero(1),
                         .rules = {.selection = selection, .tree = bytes.size() % 8 >= 4}});
  for (std::size_t at = 0; at < all.size(); at += wire_size(1)) {
    controller.receive(all.subspan(at, std::min(wire_size(1), all.size() - at)));
    if (!controller.step(std::chrono::milliseconds(5 * at)).velocity.allFinite())
      throw std::logic_error("the command is not finite");
  }
  Controller mover(
      {.id = 9, .state = Vector::Zero(2), .range = 2, .max_speed = 1, .spacing = 0.4, .most_neighbors = 3});
  for (std::size_t at = 0; at < all.size(); at += wire_size(4)) {
    mover.receive(all.subspan(at, std::min(wire_size(4), all.size() - at)));
    if (!(mover.step(std::chrono::milliseconds(5 * at)).velocity.norm() <= 1 + 1e-9))
      throw std::logic_error("the command is too fast");
  }
}

}  // namespace lento::fuzz

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {  // NOLINT(readability-identifier-naming)
  try {
    lento::fuzz::LENTO_FUZZ_TARGET(std::string(data, size));
  } catch (const lento::InputError&) {
    // Refusing is a right answer.
  }
  return 0;
}
