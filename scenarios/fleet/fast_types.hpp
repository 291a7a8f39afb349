#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include <fastcdr/Cdr.h>
#include <fastcdr/exceptions/Exception.h>
#include <fastdds/dds/topic/TopicDataType.hpp>

/// ROS 2's messages for Fast DDS. They are written out apart from Lento's IDL, so that the demo checks its layouts.
namespace lento::simulation {

struct Stamp {
  std::int32_t seconds = 0;
  std::uint32_t nanoseconds = 0;
  std::string frame{};

  [[nodiscard]] double time() const { return seconds + 1e-9 * nanoseconds; }
};

using Doubles3 = std::array<double, 3>;
using Quaternion = std::array<double, 4>;  ///< x, y, z, w
using Covariance = std::array<double, 36>;

struct TwistMessage {
  static constexpr const char* type = "geometry_msgs::msg::dds_::Twist_";
  Doubles3 linear{};
  Doubles3 angular{};

  void visit(auto fields) { fields(linear, angular); }
};

struct StampedTwistMessage {
  static constexpr const char* type = "geometry_msgs::msg::dds_::TwistStamped_";
  Stamp stamp{};
  TwistMessage twist{};

  void visit(auto fields) { fields(stamp.seconds, stamp.nanoseconds, stamp.frame, twist.linear, twist.angular); }
};

struct PoseMessage {
  static constexpr const char* type = "geometry_msgs::msg::dds_::PoseStamped_";
  Stamp stamp{};
  Doubles3 position{};
  Quaternion orientation{0, 0, 0, 1};

  void visit(auto fields) { fields(stamp.seconds, stamp.nanoseconds, stamp.frame, position, orientation); }
};

struct OdometryMessage {
  static constexpr const char* type = "nav_msgs::msg::dds_::Odometry_";
  Stamp stamp{};
  std::string child_frame = "base_link";
  Doubles3 position{};
  Quaternion orientation{};
  Covariance pose_covariance{};
  TwistMessage twist{};
  Covariance twist_covariance{};

  void visit(auto fields) {
    fields(stamp.seconds, stamp.nanoseconds, stamp.frame, child_frame, position, orientation, pose_covariance,
           twist.linear, twist.angular, twist_covariance);
  }
};

struct ScanMessage {
  static constexpr const char* type = "sensor_msgs::msg::dds_::LaserScan_";
  Stamp stamp{};
  float angle_min = 0;
  float angle_max = 0;
  float angle_increment = 0;
  float time_increment = 0;
  float scan_time = 0;
  float range_min = 0;
  float range_max = 0;
  std::vector<float> ranges{};
  std::vector<float> intensities{};

  void visit(auto fields) {
    fields(stamp.seconds, stamp.nanoseconds, stamp.frame, angle_min, angle_max, angle_increment, time_increment,
           scan_time, range_min, range_max, ranges, intensities);
  }
};

struct StringMessage {
  static constexpr const char* type = "std_msgs::msg::dds_::String_";
  std::string data;

  void visit(auto fields) { fields(data); }
};

template <class Message>
class FastType final : public eprosima::fastdds::dds::TopicDataType {
 public:
  using Payload = eprosima::fastrtps::rtps::SerializedPayload_t;
  using Cdr = eprosima::fastcdr::Cdr;

  FastType() {
    setName(Message::type);
    m_typeSize = most_bytes;
    m_isGetKeyDefined = false;
  }

  bool serialize(void* data, Payload* payload) override {
    return code(payload, payload->max_size, [&](Cdr& cdr) {
      cdr.serialize_encapsulation();
      static_cast<Message*>(data)->visit([&](const auto&... fields) { (cdr << ... << fields); });
      payload->length = static_cast<std::uint32_t>(cdr.getSerializedDataLength());
    });
  }

  bool deserialize(Payload* payload, void* data) override {
    return code(payload, payload->length, [&](Cdr& cdr) {
      cdr.read_encapsulation();
      static_cast<Message*>(data)->visit([&](auto&... fields) { (cdr >> ... >> fields); });
    });
  }

  std::function<std::uint32_t()> getSerializedSizeProvider(void* /*data*/) override {
    return [] { return most_bytes; };
  }
  void* createData() override { return new Message(); }
  void deleteData(void* data) override { delete static_cast<Message*>(data); }
  bool getKey(void* /*data*/, eprosima::fastrtps::rtps::InstanceHandle_t* /*handle*/, bool /*force_md5*/) override {
    return false;
  }

 private:
  static constexpr std::uint32_t most_bytes = 2048;

  static bool code(Payload* payload, std::uint32_t size, const std::function<void(Cdr&)>& action) {
    eprosima::fastcdr::FastBuffer buffer(reinterpret_cast<char*>(payload->data), size);
    Cdr cdr(buffer, Cdr::DEFAULT_ENDIAN, Cdr::DDS_CDR);
    try {
      action(cdr);
      return true;
    } catch (const eprosima::fastcdr::exception::Exception&) {
      return false;
    }
  }
};

}  // namespace lento::simulation
