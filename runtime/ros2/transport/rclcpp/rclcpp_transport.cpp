#include <deque>
#include <thread>

#include <diagnostic_msgs/msg/diagnostic_array.hpp>
#include <geometry_msgs/msg/pose_stamped.hpp>
#include <geometry_msgs/msg/twist_stamped.hpp>
#include <nav_msgs/msg/odometry.hpp>
#include <sensor_msgs/msg/laser_scan.hpp>
#include <std_msgs/msg/string.hpp>
#include <std_msgs/msg/u_int8_multi_array.hpp>
#include <tf2_msgs/msg/tf_message.hpp>

#include "runtime/ros2/transport/background.hpp"
#include "runtime/ros2/transport/rclcpp/markers.hpp"
#include "runtime/ros2/transport/rclcpp/rclcpp_transport.hpp"
#include "runtime/ros2/transport/samples.hpp"

namespace lento::ros2 {
namespace {

using diagnostic_msgs::msg::DiagnosticArray;
using geometry_msgs::msg::PoseStamped;
using geometry_msgs::msg::TwistStamped;
using nav_msgs::msg::Odometry;
using std_msgs::msg::String;
using std_msgs::msg::UInt8MultiArray;
using visualization_msgs::msg::MarkerArray;

void fill(geometry_msgs::msg::Twist& message, const Sample& sample) {
  const Twist& twist = std::get<StampedTwist>(sample).twist;
  message.linear.set__x(twist.forward).set__y(twist.left).set__z(twist.up);
  message.angular.z = twist.turn;
}
void fill(TwistStamped& message, const Sample& sample) {
  message.header.stamp = rclcpp::Time(std::max<Nanoseconds>(std::get<StampedTwist>(sample).stamp, 0));
  message.header.frame_id = std::get<StampedTwist>(sample).frame;
  fill(message.twist, sample);
}
void fill(String& message, const Sample& sample) { message.data = std::get<std::string>(sample); }
void fill(UInt8MultiArray& message, const Sample& sample) {
  for (const std::byte byte : std::get<Bytes>(sample)) message.data.push_back(std::to_integer<std::uint8_t>(byte));
}
void fill(DiagnosticArray& message, const Sample& sample) {
  const auto& diagnostic = std::get<Diagnostic>(sample);
  message.header.stamp = rclcpp::Time(std::max<Nanoseconds>(diagnostic.stamp, 0));
  diagnostic_msgs::msg::DiagnosticStatus& status = message.status.emplace_back();
  status.set__level(diagnostic.level).set__name(diagnostic.name).set__message(diagnostic.message);
  status.hardware_id = diagnostic.hardware_id;
  for (const auto& [key, value] : diagnostic.values) status.values.emplace_back().set__key(key).set__value(value);
}

void fill(MarkerArray& message, const Sample& sample) { message = markers_of(std::get<FleetView>(sample)); }

rclcpp::QoS qos_for(const TopicOptions& options) {
  rclcpp::QoS qos(options.depth());
  if (options.delivery == Delivery::newest) qos.best_effort();
  if (options.delivery == Delivery::latched) qos.transient_local();
  return qos;
}

// Neither tells of a QoS mismatch, since rclcpp logs that by itself.
template <class Type>
class Reader final : public Endpoint {
 public:
  Reader(rclcpp::Node& node, const TopicOptions& options)
      : depth_(options.depth()),
        subscription_(node.create_subscription<Type>(
            options.name, qos_for(options),
            [this](const Type& message, const rclcpp::MessageInfo& info) { keep(message, info); })) {}

  std::optional<Sample> take() override {
    const std::lock_guard lock(mutex_);
    if (samples_.empty()) return std::nullopt;
    Received received = std::move(samples_.front());
    samples_.pop_front();
    sent_at_ = received.sent_at;
    return std::move(received.sample);
  }
  Nanoseconds sent_at() override { return sent_at_; }
  std::size_t matched() override { return subscription_->get_publisher_count(); }

 private:
  struct Received {
    Sample sample;
    Nanoseconds sent_at;
  };

  void keep(const Type& message, const rclcpp::MessageInfo& info) {
    Received received{sample_of(message), std::max<Nanoseconds>(info.get_rmw_message_info().source_timestamp, 0)};
    const std::lock_guard lock(mutex_);
    if (samples_.size() == depth_) samples_.pop_front();
    samples_.push_back(std::move(received));
  }

  std::size_t depth_;
  std::mutex mutex_;  ///< A chore takes on another thread than the one that spins.
  std::deque<Received> samples_;
  Nanoseconds sent_at_ = 0;
  rclcpp::SubscriptionBase::SharedPtr subscription_;
};

template <class Type>
class Writer final : public Endpoint {
 public:
  Writer(rclcpp::Node& node, const TopicOptions& options)
      : publisher_(node.create_publisher<Type>(options.name, qos_for(options))) {}

  void write(const Sample& sample) override {
    Type message;
    fill(message, sample);
    publisher_->publish(message);
  }
  void await_delivery() override { publisher_->wait_for_all_acked(std::chrono::milliseconds(300)); }
  std::size_t matched() override { return publisher_->get_subscription_count(); }

 private:
  typename rclcpp::Publisher<Type>::SharedPtr publisher_;
};

template <class Type>
std::unique_ptr<Endpoint> either_end(rclcpp::Node& node, const TopicOptions& options) {
  if (options.direction == Direction::read) return std::make_unique<Reader<Type>>(node, options);
  return std::make_unique<Writer<Type>>(node, options);
}

std::unique_ptr<Endpoint> endpoint_for(rclcpp::Node& node, const TopicOptions& options) {
  switch (options.type) {
    case MessageType::odometry:
      return std::make_unique<Reader<Odometry>>(node, options);
    case MessageType::pose_stamped:
      return std::make_unique<Reader<PoseStamped>>(node, options);
    case MessageType::twist:
      return std::make_unique<Writer<geometry_msgs::msg::Twist>>(node, options);
    case MessageType::twist_stamped:
      return std::make_unique<Writer<TwistStamped>>(node, options);
    case MessageType::string:
      return either_end<String>(node, options);
    case MessageType::bytes:
      return either_end<UInt8MultiArray>(node, options);
    case MessageType::scan:
      return std::make_unique<Reader<sensor_msgs::msg::LaserScan>>(node, options);
    case MessageType::transforms:
      return std::make_unique<Reader<tf2_msgs::msg::TFMessage>>(node, options);
    case MessageType::diagnostic:
      return either_end<DiagnosticArray>(node, options);
    case MessageType::markers:
      break;
  }
  return std::make_unique<Writer<MarkerArray>>(node, options);
}

}  // namespace

RclcppTransport::RclcppTransport(rclcpp::Node::SharedPtr node, Notify notify)
    : node_(std::move(node)),
      notify_(std::move(notify)),
      is_simulated_(node_->get_parameter("use_sim_time").as_bool()) {
  executor_.add_node(node_);
}

std::unique_ptr<Endpoint> RclcppTransport::open(const TopicOptions& options) {
  std::unique_ptr<Endpoint> endpoint = endpoint_for(*node_, options);
  if (options.direction == Direction::read) return endpoint;
  return std::make_unique<BackgroundWriter>(std::move(endpoint), options, *this, notify_);
}

std::string RclcppTransport::resolved(const std::string& name) {
  return node_->get_node_topics_interface()->resolve_topic_name(name);
}

TwistSubscribers RclcppTransport::twist_subscribers(const std::string& name) {
  TwistSubscribers found;
  // The lookup remaps by itself.
  for (const rclcpp::TopicEndpointInfo& subscriber : node_->get_subscriptions_info_by_topic(name)) {
    found.plain = found.plain || subscriber.topic_type() == rosidl_generator_traits::name<geometry_msgs::msg::Twist>();
    found.stamped = found.stamped || subscriber.topic_type() == rosidl_generator_traits::name<TwistStamped>();
  }
  return found;
}

Nanoseconds RclcppTransport::steady() {
  if (!is_simulated_) return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
  const std::lock_guard lock(clock_mutex_);
  // The clock is zero until the first message on /clock, and goes back when a simulation is reset.
  const Nanoseconds before = std::exchange(last_clock_, clock());
  return simulated_ += before > 0 ? std::max<Nanoseconds>(last_clock_ - before, 0) : 0;
}

void RclcppTransport::wait(Nanoseconds longest) {
  constexpr std::chrono::microseconds glance(500);  // A simulation's clock may run faster than the wall's.
  constexpr std::chrono::milliseconds longest_spin(10);
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::nanoseconds(longest);
  const Nanoseconds start = steady();
  while (is_simulated_ && steady() - start < longest && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(glance);
  if (!is_simulated_) std::this_thread::sleep_until(deadline);
  executor_.spin_all(longest_spin);
}

}  // namespace lento::ros2
