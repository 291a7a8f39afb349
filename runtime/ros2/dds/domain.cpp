#include <cstdlib>

#include <dds/dds.h>
#include <fmt/format.h>

#include "runtime/ros2/dds/domain.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento::ros2 {
namespace {

// Cyclone's default is 9, which without multicast is ten nodes on a machine. A domain has ports for 120.
constexpr const char* many_participants =
    "<Discovery><MaxAutoParticipantIndex>119</MaxAutoParticipantIndex></Discovery>";
constexpr const char* on_loopback =
    "<General><Interfaces><NetworkInterface address='127.0.0.1'/></Interfaces></General>";

std::string variable(const char* name) {
  const char* text = std::getenv(name);
  return std::string(trim(text != nullptr ? text : ""));
}

std::optional<dds_domainid_t> domain_id() {
  constexpr std::uint64_t highest_domain = 232;
  const std::string text = variable("ROS_DOMAIN_ID");
  if (text.empty()) return std::nullopt;
  const std::optional<std::uint64_t> id = parse_count(text);
  if (!id || *id > highest_domain)
    throw InputError({"ROS_DOMAIN_ID"}, in_quotes(text) + " is no domain",
                     fmt::format("use a number from 0 to {}", highest_domain));
  return static_cast<dds_domainid_t>(*id);
}

bool stays_on_this_machine() {
  const std::string only = variable("ROS_LOCALHOST_ONLY");
  const std::string range = variable("ROS_AUTOMATIC_DISCOVERY_RANGE");
  if (!only.empty() && only != "0" && only != "1")
    throw InputError({"ROS_LOCALHOST_ONLY"}, in_quotes(only) + " is neither 0 nor 1", "use 1 to stay on this machine");
  if (only == "1" || range == "LOCALHOST") return true;
  if (range.empty() || range == "SUBNET" || range == "SYSTEM_DEFAULT") return false;
  throw InputError({"ROS_AUTOMATIC_DISCOVERY_RANGE"},
                   in_quotes(range) + (range == "OFF" ? " lets the node find no robot" : " is no range"),
                   "use LOCALHOST, SUBNET or SYSTEM_DEFAULT");
}

}  // namespace

std::int32_t created(std::int32_t result, std::string_view what) {
  if (result >= 0) return result;
  throw RunError(fmt::format(
      "DDS cannot create {}: {}; check CYCLONEDDS_URI and the network interfaces, and if Cyclone found no free "
      "participant index, put {} in CYCLONEDDS_URI for every node",
      what, dds_strretcode(result), many_participants));
}

Participant::Participant(const Notify& notify) {
  const std::optional<dds_domainid_t> id = domain_id();
  const std::string given = variable("CYCLONEDDS_URI");
  const bool is_local = stays_on_this_machine();
  if (!variable("ROS_STATIC_PEERS").empty())
    notify(Level::warning, "ROS_STATIC_PEERS is ignored; name the peers in CYCLONEDDS_URI");
  if (is_local || given.empty()) {
    const auto create = [&](const char* interface) {
      return dds_create_domain(id.value_or(0), fmt::format("{}{},{}", interface, many_participants, given).c_str());
    };
    domain_ = create(is_local ? on_loopback : "");
    // Cyclone refuses to select loopback twice.
    if (domain_ < 0 && !given.empty()) domain_ = create("");
    created(domain_, "the domain");
    if (is_local && !given.empty())
      notify(Level::info, "it stays on this machine, but for any interface that CYCLONEDDS_URI selects");
  }
  entity_ = dds_create_participant(id.value_or(domain_ > 0 ? 0 : DDS_DOMAIN_DEFAULT), nullptr, nullptr);
  if (entity_ < 0 && domain_ > 0) dds_delete(domain_);
  created(entity_, "a participant");
}

Participant::~Participant() { dds_delete(domain_ > 0 ? domain_ : entity_); }

}  // namespace lento::ros2
