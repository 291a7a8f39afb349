#include <cstdlib>

#include <dds/dds.h>
#include <fmt/format.h>

#include "runtime/ros2/transport/dds/domain.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento::ros2 {
namespace {

// Cyclone's default is 9, which without multicast is ten nodes on a machine. A domain has ports for 120.
constexpr const char* many_participants =
    "<Discovery><MaxAutoParticipantIndex>119</MaxAutoParticipantIndex></Discovery>";
// A node without multicast, as Jazzy's is when set to LOCALHOST, looks for others only on the ports of an index.
constexpr const char* known_ports = "<Discovery><ParticipantIndex>auto</ParticipantIndex></Discovery>";
// Humble and Jazzy stay on a machine in these two ways, and nodes that differ in that do not find each other.
constexpr const char* among_local_peers =
    "<General><AllowMulticast>false</AllowMulticast></General>"
    "<Discovery><Peers><Peer address='localhost'/></Peers></Discovery>";
constexpr const char* on_loopback =
    "<General><Interfaces><NetworkInterface address='127.0.0.1'/></Interfaces></General>";

std::string variable(const char* name) {
  const char* text = std::getenv(name);
  return std::string(trim(text != nullptr ? text : ""));
}

dds_domainid_t domain_id() {
  constexpr std::uint64_t highest_domain = 232;
  const std::string text = variable("ROS_DOMAIN_ID");
  if (text.empty()) return 0;
  const std::optional<std::uint64_t> id = parse_count(text);
  if (!id || *id > highest_domain)
    throw InputError({"ROS_DOMAIN_ID"}, in_quotes(text) + " is no domain",
                     fmt::format("use a number from 0 to {}", highest_domain));
  return static_cast<dds_domainid_t>(*id);
}

/// The settings that keep a node on this machine, or none.
std::string_view confinement() {
  const std::string only = variable("ROS_LOCALHOST_ONLY");
  const std::string range = variable("ROS_AUTOMATIC_DISCOVERY_RANGE");
  if (!only.empty() && only != "0" && only != "1")
    throw InputError({"ROS_LOCALHOST_ONLY"}, in_quotes(only) + " is neither 0 nor 1", "use 1 to stay on this machine");
  if (only == "1") return on_loopback;
  if (range == "LOCALHOST") return among_local_peers;
  if (range.empty() || range == "SUBNET" || range == "SYSTEM_DEFAULT") return {};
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
  const dds_domainid_t id = domain_id();
  const std::string given = variable("CYCLONEDDS_URI");
  const std::string_view local = confinement();
  if (!variable("ROS_STATIC_PEERS").empty())
    notify(Level::warning, "ROS_STATIC_PEERS is ignored; name the peers in CYCLONEDDS_URI");
  // As in ROS 2, CYCLONEDDS_URI comes last and so overrules the rest, but does not choose the domain.
  const auto create = [&](std::string_view reach) {
    return dds_create_domain(id, fmt::format("{}{}{},{}", reach, known_ports, many_participants, given).c_str());
  };
  domain_ = create(local);
  // Cyclone refuses to select loopback twice.
  if (domain_ < 0 && local == on_loopback && !given.empty()) domain_ = create("");
  created(domain_, "the domain");
  if (!local.empty() && !given.empty())
    notify(Level::info, "it stays on this machine, but for any interface or peer that CYCLONEDDS_URI names");
  entity_ = dds_create_participant(id, nullptr, nullptr);
  if (entity_ < 0) dds_delete(domain_);
  created(entity_, "a participant");
}

Participant::~Participant() { dds_delete(domain_); }

}  // namespace lento::ros2
