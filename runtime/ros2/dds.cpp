#include <cstdlib>
#include <memory>
#include <utility>

#include <dds/dds.h>
#include <fmt/format.h>
#include <ros2_messages/messages.h>

#include "runtime/ros2/dds.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento::ros2 {
namespace {

struct TypeInfo {
  const dds_topic_descriptor_t* descriptor;
  const char* ros_name;
};

TypeInfo info_of(MessageType type) {
  const std::array<TypeInfo, 5> in_order{{{&nav_msgs_msg_dds__Odometry__desc, "nav_msgs/Odometry"},
                                          {&geometry_msgs_msg_dds__Twist__desc, "geometry_msgs/Twist"},
                                          {&geometry_msgs_msg_dds__PoseStamped__desc, "geometry_msgs/PoseStamped"},
                                          {&std_msgs_msg_dds__String__desc, "std_msgs/String"},
                                          {&std_msgs_msg_dds__UInt8MultiArray__desc, "std_msgs/UInt8MultiArray"}}};
  return in_order.at(static_cast<std::size_t>(type));
}

dds_entity_t created(dds_entity_t result, std::string_view what) {
  if (result < 0)
    throw RunError(fmt::format("DDS cannot create {}: {}; check CYCLONEDDS_URI and the network interfaces", what,
                               dds_strretcode(result)));
  return result;
}

dds_domainid_t domain_id() {
  constexpr std::uint64_t highest_domain = 232;
  const char* text = std::getenv("ROS_DOMAIN_ID");
  if (text == nullptr || trim(text).empty()) return DDS_DOMAIN_DEFAULT;
  const std::optional<std::uint64_t> id = parse_count(trim(text));
  if (!id || *id > highest_domain)
    throw InputError({"ROS_DOMAIN_ID"}, in_quotes(text) + " is no domain",
                     fmt::format("use a number from 0 to {}", highest_domain));
  return static_cast<dds_domainid_t>(*id);
}

const char* policy_name(std::uint32_t id) {
  switch (id) {
    case DDS_RELIABILITY_QOS_POLICY_ID:
      return "reliability";
    case DDS_DURABILITY_QOS_POLICY_ID:
      return "durability";
    case DDS_DEADLINE_QOS_POLICY_ID:
      return "deadline";
    case DDS_LIVELINESS_QOS_POLICY_ID:
      return "liveliness";
    case DDS_OWNERSHIP_QOS_POLICY_ID:
      return "ownership";
    case DDS_DATA_REPRESENTATION_QOS_POLICY_ID:
      return "data representation";
    case DDS_TYPE_CONSISTENCY_ENFORCEMENT_QOS_POLICY_ID:
      return "type";
    default:
      return "another policy";
  }
}

std::optional<Pose> pose_of(const geometry_msgs_msg_dds__Pose_& pose) {
  const auto& [x, y, z, w] = pose.orientation;
  const Pose planar{pose.position.x, pose.position.y, pose.position.z,
                    std::atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)};
  constexpr double farthest_meters = 1e12;
  return std::abs(planar.x) + std::abs(planar.y) + std::abs(planar.z) + std::abs(planar.yaw) < farthest_meters
             ? std::optional(planar)
             : std::nullopt;
}

}  // namespace

Participant::Participant() : entity_(created(dds_create_participant(domain_id(), nullptr, nullptr), "a participant")) {}

Participant::~Participant() { dds_delete(entity_); }

Topic::Topic(const Participant& participant, std::string name, MessageType type, Direction direction, Delivery delivery)
    : name_(std::move(name)), type_(type), direction_(direction) {
  constexpr std::int32_t queued_samples = 32;
  const dds_entity_t topic = created(
      dds_create_topic(participant.entity(), info_of(type).descriptor, ("rt" + name_).c_str(), nullptr, nullptr),
      "the topic " + name_);
  const std::unique_ptr<dds_qos_t, decltype(&dds_delete_qos)> qos(dds_create_qos(), dds_delete_qos);
  // A control loop must not block on a reader that has stalled.
  dds_qset_reliability(qos.get(), delivery == Delivery::newest ? DDS_RELIABILITY_BEST_EFFORT : DDS_RELIABILITY_RELIABLE,
                       0);
  dds_qset_durability(qos.get(),
                      delivery == Delivery::latched ? DDS_DURABILITY_TRANSIENT_LOCAL : DDS_DURABILITY_VOLATILE);
  const bool keeps_several =
      direction == Direction::read && (delivery == Delivery::queued || delivery == Delivery::latched);
  dds_qset_history(qos.get(), DDS_HISTORY_KEEP_LAST, keeps_several ? queued_samples : 1);
  const dds_data_representation_id_t representation = DDS_DATA_REPRESENTATION_XCDR1;
  dds_qset_data_representation(qos.get(), 1, &representation);
  entity_ = created((direction == Direction::read ? dds_create_reader : dds_create_writer)(participant.entity(), topic,
                                                                                           qos.get(), nullptr),
                    "an endpoint for " + name_);
}

bool Topic::take(const std::function<bool(const void*)>& use) const {
  dds_sample_info_t info{};
  for (void* sample = nullptr; dds_take(entity_, &sample, &info, 1, 1) > 0; sample = nullptr) {
    const bool used = info.valid_data && use(sample);
    dds_return_loan(entity_, &sample, 1);
    if (used) return true;
  }
  return false;
}

std::optional<Pose> Topic::take_pose() {
  std::optional<Pose> pose;
  take([&](const void* sample) {
    pose =
        pose_of(type_ == MessageType::odometry ? static_cast<const nav_msgs_msg_dds__Odometry_*>(sample)->pose.pose
                                               : static_cast<const geometry_msgs_msg_dds__PoseStamped_*>(sample)->pose);
    return pose.has_value();
  });
  return pose;
}

std::optional<std::string> Topic::take_text() {
  std::optional<std::string> text;
  take([&](const void* sample) {
    text = static_cast<const std_msgs_msg_dds__String_*>(sample)->data;
    return true;
  });
  return text;
}

std::optional<std::vector<std::byte>> Topic::take_bytes() {
  std::optional<std::vector<std::byte>> bytes;
  take([&](const void* sample) {
    const auto& data = static_cast<const std_msgs_msg_dds__UInt8MultiArray_*>(sample)->data;
    const auto view = std::as_bytes(std::span(data._buffer, data._length));
    bytes.emplace(view.begin(), view.end());
    return true;
  });
  return bytes;
}

// A write that fails is a lost message, which the next one replaces.
void Topic::write(const Twist& twist) {
  const geometry_msgs_msg_dds__Twist_ sample{{twist.forward, twist.left, twist.up}, {0, 0, twist.turn}};
  dds_write(entity_, &sample);
}

void Topic::write(const std::string& text) {
  const std_msgs_msg_dds__String_ sample{const_cast<char*>(text.c_str())};
  dds_write(entity_, &sample);
}

void Topic::write(std::span<const std::byte> bytes) {
  std_msgs_msg_dds__UInt8MultiArray_ sample{};
  sample.data._length = sample.data._maximum = static_cast<std::uint32_t>(bytes.size());
  sample.data._buffer = reinterpret_cast<std::uint8_t*>(const_cast<std::byte*>(bytes.data()));
  dds_write(entity_, &sample);
}

void Topic::await_delivery() const { dds_wait_for_acks(entity_, DDS_MSECS(300)); }

std::string Topic::trouble() {
  const bool reads = direction_ == Direction::read;
  const auto note_mismatch = [&](const auto& status) {
    if (status.total_count_change > 0) mismatch_ = policy_name(status.last_policy_id);
  };
  dds_return_t matched = 0;
  if (reads) {
    dds_requested_incompatible_qos_status_t status{};
    dds_get_requested_incompatible_qos_status(entity_, &status);
    note_mismatch(status);
    matched = dds_get_matched_publications(entity_, nullptr, 0);
  } else {
    dds_offered_incompatible_qos_status_t status{};
    dds_get_offered_incompatible_qos_status(entity_, &status);
    note_mismatch(status);
    matched = dds_get_matched_subscriptions(entity_, nullptr, 0);
  }
  // A mismatch is told even while some other end matches, since that may be only a recorder.
  const std::string mismatch = matched > 0 ? std::exchange(mismatch_, {}) : mismatch_;
  const char* other_end = reads ? "publisher" : "subscriber";
  if (!mismatch.empty())
    return fmt::format("a {} has a QoS mismatch in {}; give it ROS 2's default for that", other_end, mismatch);
  return matched > 0 ? ""
                     : fmt::format("it has no {} of {}; check the topic's name and type, and ROS_DOMAIN_ID", other_end,
                                   info_of(type_).ros_name);
}

void Topic::check_health(const Notify& notify) {
  const std::string now = trouble();
  if (std::exchange(told_trouble_, now) != now)
    notify(fmt::format("topic {}: {}", name_, now.empty() ? "connected" : now));
}

}  // namespace lento::ros2
