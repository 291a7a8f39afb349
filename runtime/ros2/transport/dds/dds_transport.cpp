#include <chrono>
#include <thread>

#include <dds/dds.h>
#include <ros2_messages/messages.h>

#include "runtime/ros2/transport/background.hpp"
#include "runtime/ros2/transport/dds/dds_transport.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento::ros2 {
namespace {

const dds_topic_descriptor_t* descriptor_of(MessageType type) {
  const std::array in_order{&nav_msgs_msg_dds__Odometry__desc,    &geometry_msgs_msg_dds__PoseStamped__desc,
                            &geometry_msgs_msg_dds__Twist__desc,  &geometry_msgs_msg_dds__TwistStamped__desc,
                            &std_msgs_msg_dds__String__desc,      &std_msgs_msg_dds__UInt8MultiArray__desc,
                            &sensor_msgs_msg_dds__LaserScan__desc};
  return in_order.at(static_cast<std::size_t>(type));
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

StampedPose stamped_pose(const std_msgs_msg_dds__Header_& header, const char* child_frame,
                         const geometry_msgs_msg_dds__Pose_& pose) {
  const auto& [x, y, z, w] = pose.orientation;
  return {header.stamp.sec * one_second + header.stamp.nanosec,
          header.frame_id,
          child_frame,
          {pose.position.x, pose.position.y, pose.position.z},
          {x, y, z, w}};
}

Sample sample_of(MessageType type, const void* data) {
  if (type == MessageType::odometry) {
    const auto& odometry = *static_cast<const nav_msgs_msg_dds__Odometry_*>(data);
    return stamped_pose(odometry.header, odometry.child_frame_id, odometry.pose.pose);
  }
  if (type == MessageType::pose_stamped) {
    const auto& pose = *static_cast<const geometry_msgs_msg_dds__PoseStamped_*>(data);
    return stamped_pose(pose.header, "", pose.pose);
  }
  if (type == MessageType::scan) {
    const auto& scan = *static_cast<const sensor_msgs_msg_dds__LaserScan_*>(data);
    return StampedScan{scan.header.stamp.sec * one_second + scan.header.stamp.nanosec,
                       {scan.ranges._buffer, scan.ranges._buffer + scan.ranges._length},
                       scan.angle_min,
                       scan.angle_increment,
                       scan.range_max,
                       scan.range_min};
  }
  if (type == MessageType::string) return std::string(static_cast<const std_msgs_msg_dds__String_*>(data)->data);
  const auto& array = static_cast<const std_msgs_msg_dds__UInt8MultiArray_*>(data)->data;
  const auto bytes = std::as_bytes(std::span(array._buffer, array._length));
  return Bytes(bytes.begin(), bytes.end());
}

class DdsEndpoint final : public Endpoint {
 public:
  DdsEndpoint(const Participant& participant, const std::string& name, const TopicOptions& options)
      : type_(options.type),
        reads_(options.direction == Direction::read),
        topic_(created(
            dds_create_topic(participant.entity(), descriptor_of(type_), ("rt" + name).c_str(), nullptr, nullptr),
            "the topic " + name)) {
    const std::unique_ptr<dds_qos_t, decltype(&dds_delete_qos)> qos(dds_create_qos(), dds_delete_qos);
    // A control loop must not block on a reader that has stalled.
    dds_qset_reliability(
        qos.get(), options.delivery == Delivery::newest ? DDS_RELIABILITY_BEST_EFFORT : DDS_RELIABILITY_RELIABLE, 0);
    dds_qset_durability(
        qos.get(), options.delivery == Delivery::latched ? DDS_DURABILITY_TRANSIENT_LOCAL : DDS_DURABILITY_VOLATILE);
    dds_qset_history(qos.get(), DDS_HISTORY_KEEP_LAST, static_cast<std::int32_t>(options.depth()));
    const dds_data_representation_id_t representation = DDS_DATA_REPRESENTATION_XCDR1;
    dds_qset_data_representation(qos.get(), 1, &representation);
    entity_ =
        created((reads_ ? dds_create_reader : dds_create_writer)(participant.entity(), topic_, qos.get(), nullptr),
                "an endpoint for " + name);
  }
  ~DdsEndpoint() override {
    dds_delete(entity_);
    dds_delete(topic_);
  }
  DdsEndpoint(const DdsEndpoint&) = delete;
  DdsEndpoint& operator=(const DdsEndpoint&) = delete;

  std::optional<Sample> take() override {
    std::optional<Sample> sample;
    dds_sample_info_t info{};
    for (void* data = nullptr; !sample && dds_take(entity_, &data, &info, 1, 1) > 0; data = nullptr) {
      if (info.valid_data) {
        sample = sample_of(type_, data);
        sent_at_ = std::max<Nanoseconds>(info.source_timestamp, 0);  // Cyclone's "invalid" is negative.
      }
      dds_return_loan(entity_, &data, 1);
    }
    return sample;
  }

  Nanoseconds sent_at() override { return sent_at_; }

  void write(const Sample& sample) override {
    if (const auto* text = std::get_if<std::string>(&sample)) {
      const std_msgs_msg_dds__String_ message{const_cast<char*>(text->c_str())};
      publish(&message);
    } else if (const auto* bytes = std::get_if<Bytes>(&sample)) {
      std_msgs_msg_dds__UInt8MultiArray_ message{};
      message.data._length = message.data._maximum = static_cast<std::uint32_t>(bytes->size());
      message.data._buffer = reinterpret_cast<std::uint8_t*>(const_cast<std::byte*>(bytes->data()));
      publish(&message);
    } else {
      const auto& [twist, stamp, frame] = std::get<StampedTwist>(sample);
      const geometry_msgs_msg_dds__TwistStamped_ message{
          {{static_cast<std::int32_t>(stamp / one_second), static_cast<std::uint32_t>(stamp % one_second)},
           const_cast<char*>(frame.c_str())},
          {{twist.forward, twist.left, twist.up}, {0, 0, twist.turn}}};
      publish(type_ == MessageType::twist ? static_cast<const void*>(&message.twist) : &message);
    }
  }

  void await_delivery() override { dds_wait_for_acks(entity_, DDS_MSECS(300)); }

  std::size_t matched() override {
    const dds_return_t count =
        (reads_ ? dds_get_matched_publications : dds_get_matched_subscriptions)(entity_, nullptr, 0);
    return static_cast<std::size_t>(std::max(count, 0));
  }

  std::string new_mismatch() override {
    const auto told = [&]<class Status>(dds_return_t (*get)(dds_entity_t, Status*)) {
      Status status{};
      get(entity_, &status);
      return status.total_count_change > 0 ? policy_name(status.last_policy_id) : "";
    };
    return reads_ ? told(dds_get_requested_incompatible_qos_status) : told(dds_get_offered_incompatible_qos_status);
  }

 private:
  void publish(const void* message) const {
    const dds_return_t result = dds_write(entity_, message);
    if (result < 0) throw RunError(dds_strretcode(result));
  }

  MessageType type_;
  bool reads_;
  dds_entity_t topic_;
  dds_entity_t entity_ = 0;
  Nanoseconds sent_at_ = 0;
};

}  // namespace

DdsTransport::DdsTransport(std::vector<Remap> remaps, const Notify& notify)
    : remaps_(std::move(remaps)),
      notify_(notify),
      participant_(notify),
      subscriptions_(
          created(dds_create_reader(participant_.entity(), DDS_BUILTIN_TOPIC_DCPSSUBSCRIPTION, nullptr, nullptr),
                  "a reader of subscriptions")) {}

std::unique_ptr<Endpoint> DdsTransport::open(const TopicOptions& options) {
  if (options.type == MessageType::markers) return std::make_unique<Endpoint>();
  auto endpoint = std::make_unique<DdsEndpoint>(participant_, resolved(options.name), options);
  if (options.direction == Direction::read) return endpoint;
  return std::make_unique<BackgroundWriter>(std::move(endpoint), options, *this, notify_);
}

std::string DdsTransport::resolved(const std::string& name) {
  names_.insert(name);
  const auto remap = std::find_if(remaps_.begin(), remaps_.end(), [&](const Remap& one) { return one.from == name; });
  return remap != remaps_.end() ? remap->to : name;
}

std::vector<Remap> DdsTransport::unused_remaps() const {
  std::vector<Remap> unused = remaps_;
  std::erase_if(unused, [&](const Remap& remap) { return names_.contains(remap.from); });
  return unused;
}

TwistSubscribers DdsTransport::twist_subscribers(const std::string& name) {
  const std::string topic = "rt" + resolved(name);
  dds_sample_info_t info{};
  for (void* data = nullptr; dds_take(subscriptions_, &data, &info, 1, 1) > 0; data = nullptr) {
    const auto& reader = *static_cast<const dds_builtintopic_endpoint_t*>(data);
    if (info.instance_state != DDS_IST_ALIVE) {
      twist_readers_.erase(info.instance_handle);
    } else if (info.valid_data) {
      for (const MessageType type : {MessageType::twist, MessageType::twist_stamped}) {
        if (std::string_view(reader.type_name) == descriptor_of(type)->m_typename)
          twist_readers_[info.instance_handle] = {reader.topic_name, type};
      }
    }
    dds_return_loan(subscriptions_, &data, 1);
  }
  TwistSubscribers found;
  for (const auto& [handle, reader] : twist_readers_) {
    if (reader.topic == topic) (reader.type == MessageType::twist ? found.plain : found.stamped) = true;
  }
  return found;
}

Nanoseconds DdsTransport::clock() {
  return std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch()).count();
}

Nanoseconds DdsTransport::steady() {
  return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void DdsTransport::wait(Nanoseconds longest) { std::this_thread::sleep_for(std::chrono::nanoseconds(longest)); }

}  // namespace lento::ros2
