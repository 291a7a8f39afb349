#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include <lento/runtime/network/input_error.hpp>
#include <lento/runtime/network/network.hpp>

namespace lento {

struct ImpliedLeader {
  std::string agent;
  double gain = 1;
};

/// A network, and what a person should know about how it was read.
struct LoadedNetwork {
  Network network;
  std::string format{};
  std::vector<std::string> notes{};
  std::size_t duplicates = 0;
  std::size_t self_loops = 0;
  std::size_t zero_weights = 0;
  std::vector<ImpliedLeader> leaders{};  ///< Shown by the diagonal of a perturbed Laplacian.
};

/// Collects agents and links in any order, and refuses what breaks a limit. Its ids hold until `build`.
class NetworkBuilder {
 public:
  explicit NetworkBuilder(std::string file) : place_{std::move(file)} {}

  /// The line that errors name from now on.
  void at_line(std::size_t line) { place_.line = line; }
  [[nodiscard]] const Place& place() const { return place_; }

  AgentId agent(std::string_view name);
  [[nodiscard]] bool has_agent(std::string_view name) const;
  /// Whether every name so far is a number, and none is greater than `most`.
  [[nodiscard]] bool has_only_numbers_up_to(std::uint64_t most) const {
    return by_name_.empty() && !by_number_.empty() && by_number_.size() - 1 <= most;
  }
  [[nodiscard]] std::size_t agents() const { return agents_; }
  void add_link(AgentId source, AgentId target, double weight, bool two_way = false);
  void set_position(AgentId agent, Position position);
  void note(std::string text) { result_.notes.push_back(std::move(text)); }

  [[nodiscard]] LoadedNetwork build() &&;

 private:
  struct NameHash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  AgentId next_id();
  [[nodiscard]] std::vector<AgentId> sort_names();

  Place place_;
  LoadedNetwork result_;
  AgentId agents_ = 0;
  std::vector<AgentId> by_number_;  ///< Id + 1 of each agent with a small number for a name: no hashing for most files.
  std::unordered_map<std::string, AgentId, NameHash, std::equal_to<>> by_name_;
  std::vector<Link> links_;
  std::unordered_map<AgentId, Position> positions_;
};

}  // namespace lento
