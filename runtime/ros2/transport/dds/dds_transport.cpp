#include <chrono>
#include <thread>

#include <dds/dds.h>
#include <ros2_messages/messages.h>

#include "runtime/ros2/transport/background.hpp"
#include "runtime/ros2/transport/dds/dds_transport.hpp"
#include "runtime/ros2/transport/samples.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento::ros2 {
namespace {

struct DdsType {
  const dds_topic_descriptor_t* descriptor;
  const char* hash;  ///< Of the type's description, by which ROS 2 knows it from Jazzy on.
  Sample (*read)(const void*) = nullptr;
};

template <class Message>
Sample read_as(const void* data) {
  return sample_of(*static_cast<const Message*>(data));
}

const DdsType& dds_type(MessageType type) {
  static const std::array<DdsType, static_cast<std::size_t>(MessageType::markers)> in_order{{
      {&nav_msgs_msg_dds__Odometry__desc, "3cc97dc7fb7502f8714462c526d369e35b603cfc34d946e3f2eda2766dfec6e0",
       read_as<nav_msgs_msg_dds__Odometry_>},
      {&geometry_msgs_msg_dds__PoseStamped__desc, "10f3786d7d40fd2b54367835614bff85d4ad3b5dab62bf8bca0cc232d73b4cd8",
       read_as<geometry_msgs_msg_dds__PoseStamped_>},
      {&geometry_msgs_msg_dds__Twist__desc, "9c45bf16fe0983d80e3cfe750d6835843d265a9a6c46bd2e609fcddde6fb8d2a"},
      {&geometry_msgs_msg_dds__TwistStamped__desc, "5f0fcd4f81d5d06ad9b4c4c63e3ea51b82d6ae4d0558f1d475229b1121db6f64"},
      {&std_msgs_msg_dds__String__desc, "df668c740482bbd48fb39d76a70dfd4bd59db1288021743503259e948f6b1a18",
       read_as<std_msgs_msg_dds__String_>},
      {&std_msgs_msg_dds__UInt8MultiArray__desc, "5687e861b8d307a5e48b7515467ae7a5fc2daf805bd0ce6d8e9e604bade9f385",
       read_as<std_msgs_msg_dds__UInt8MultiArray_>},
      {&sensor_msgs_msg_dds__LaserScan__desc, "64c191398013af96509d518dac71d5164f9382553fce5c1f8cca5be7924bd828",
       read_as<sensor_msgs_msg_dds__LaserScan_>},
      {&tf2_msgs_msg_dds__TFMessage__desc, "e369d0f05a23ae52508854b66f6aa0437f3449d652e8cbf22d5abe85d020f087",
       read_as<tf2_msgs_msg_dds__TFMessage_>},
      {&diagnostic_msgs_msg_dds__DiagnosticArray__desc,
       "5a8a36efb05fb25070fa0fb3810290c0e6cd4862b54a8fb975a1ee8dc55a333e",
       read_as<diagnostic_msgs_msg_dds__DiagnosticArray_>},
  }};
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

// Cyclone's structs are not const, but a write only reads them.
char* lent(const std::string& text) { return const_cast<char*>(text.c_str()); }

template <class Sequence, class Entry>
void lend(Sequence& sequence, const Entry* first, std::size_t count) {
  sequence._length = sequence._maximum = static_cast<std::uint32_t>(count);
  sequence._buffer = reinterpret_cast<decltype(sequence._buffer)>(const_cast<Entry*>(first));
}

builtin_interfaces_msg_dds__Time_ time_of(Nanoseconds stamp) {
  return {static_cast<std::int32_t>(stamp / one_second), static_cast<std::uint32_t>(stamp % one_second)};
}

class DdsEndpoint final : public Endpoint {
 public:
  DdsEndpoint(const Participant& participant, const std::string& name, const TopicOptions& options)
      : type_(options.type),
        reads_(options.direction == Direction::read),
        topic_(created(
            dds_create_topic(participant.entity(), dds_type(type_).descriptor, ("rt" + name).c_str(), nullptr, nullptr),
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
    const std::string hash = std::string("typehash=RIHS01_") + dds_type(type_).hash + ';';
    dds_qset_userdata(qos.get(), hash.data(), hash.size());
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
        sample = dds_type(type_).read(data);
        sent_at_ = std::max<Nanoseconds>(info.source_timestamp, 0);  // Cyclone's "invalid" is negative.
      }
      dds_return_loan(entity_, &data, 1);
    }
    return sample;
  }

  Nanoseconds sent_at() override { return sent_at_; }

  void write(const Sample& sample) override {
    if (const auto* text = std::get_if<std::string>(&sample)) {
      const std_msgs_msg_dds__String_ message{lent(*text)};
      publish(&message);
    } else if (const auto* bytes = std::get_if<Bytes>(&sample)) {
      std_msgs_msg_dds__UInt8MultiArray_ message{};
      lend(message.data, bytes->data(), bytes->size());
      publish(&message);
    } else if (const auto* diagnostic = std::get_if<Diagnostic>(&sample)) {
      publish_diagnostic(*diagnostic);
    } else {
      const auto& [twist, stamp, frame] = std::get<StampedTwist>(sample);
      const geometry_msgs_msg_dds__TwistStamped_ message{{time_of(stamp), lent(frame)},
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

  void publish_diagnostic(const Diagnostic& diagnostic) const {
    std::vector<diagnostic_msgs_msg_dds__KeyValue_> values;
    values.reserve(diagnostic.values.size());
    for (const auto& [key, value] : diagnostic.values) values.push_back({lent(key), lent(value)});
    diagnostic_msgs_msg_dds__DiagnosticStatus_ status{
        diagnostic.level, lent(diagnostic.name), lent(diagnostic.message), lent(diagnostic.hardware_id), {}};
    lend(status.values, values.data(), values.size());
    const std::string no_frame;
    diagnostic_msgs_msg_dds__DiagnosticArray_ message{{time_of(diagnostic.stamp), lent(no_frame)}, {}};
    lend(message.status, &status, 1);
    publish(&message);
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
        if (std::string_view(reader.type_name) == dds_type(type).descriptor->m_typename)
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
