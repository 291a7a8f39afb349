// Simulated differential-drive robots that speak ROS 2's topics through Fast DDS, on loopback only.
//
// Each argument is NAME X Y YAW TYPE: a robot, where it and its odometry start, and `Twist` or `TwistStamped`. Ten
// times a second it prints `NAME X Y YAW SPEED TURN_RATE` for each, with the last command, and `closest METERS` so far.
// After the arguments `--room SCENARIO` they have lasers that see its obstacles, and it prints `gap METERS`, the least
// to any so far. It ends with its input, whose lines are
//   blind NAME | sight NAME    stop or resume a robot's odometry
//   picky NAME                 add a cmd_vel subscriber whose QoS cannot match
//   command TEXT | goal X Y    publish to the supervisor
//   control TEXT               publish to every node
#include <chrono>
#include <iostream>
#include <map>
#include <poll.h>
#include <sstream>
#include <thread>
#include <unistd.h>
#include <utility>

#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>
#include <fastrtps/utils/IPLocator.h>

#include "base_model.hpp"
#include "fast_types.hpp"
#include "room_model.hpp"
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento::simulation {
namespace {

namespace dds = eprosima::fastdds::dds;

constexpr double tick_seconds = 0.02;

class Network {
 public:
  Network() {
    constexpr std::uint32_t most_participants = 40;
    const auto transport = std::make_shared<eprosima::fastdds::rtps::UDPv4TransportDescriptor>();
    transport->interfaceWhiteList = {"127.0.0.1"};
    transport->maxInitialPeersRange = most_participants;
    eprosima::fastrtps::rtps::Locator_t loopback;
    eprosima::fastrtps::rtps::IPLocator::setIPv4(loopback, "127.0.0.1");
    dds::DomainParticipantQos qos;
    qos.transport().use_builtin_transports = false;
    qos.transport().user_transports = {transport};
    qos.wire_protocol().builtin.initialPeersList.push_back(loopback);
    qos.wire_protocol().builtin.metatrafficUnicastLocatorList.push_back(loopback);
    const char* domain = std::getenv("ROS_DOMAIN_ID");
    participant_ = dds::DomainParticipantFactory::get_instance()->create_participant(
        domain != nullptr ? static_cast<dds::DomainId_t>(std::stoul(domain)) : 0, qos);
    if (participant_ == nullptr) throw std::runtime_error("Fast DDS cannot start");
    publisher_ = participant_->create_publisher(dds::PUBLISHER_QOS_DEFAULT);
    subscriber_ = participant_->create_subscriber(dds::SUBSCRIBER_QOS_DEFAULT);
  }

  ~Network() {
    participant_->delete_contained_entities();
    dds::DomainParticipantFactory::get_instance()->delete_participant(participant_);
  }
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;

  template <class Message>
  dds::DataWriter* writer(const std::string& name, dds::ReliabilityQosPolicyKind reliability) {
    dds::DataWriterQos qos;
    qos.reliability().kind = reliability;
    qos.durability().kind = dds::VOLATILE_DURABILITY_QOS;
    qos.data_sharing().off();
    return publisher_->create_datawriter(topic<Message>(name), qos);
  }

  template <class Message>
  dds::DataReader* command_reader(const std::string& robot, dds::DurabilityQosPolicyKind durability) {
    dds::DataReaderQos qos;
    qos.reliability().kind = dds::RELIABLE_RELIABILITY_QOS;
    qos.durability().kind = durability;
    qos.data_sharing().off();
    return subscriber_->create_datareader(topic<Message>(robot + "/cmd_vel"), qos);
  }

 private:
  template <class Message>
  dds::Topic* topic(const std::string& name) {
    if (participant_->find_type(Message::type).empty())
      dds::TypeSupport(new FastType<Message>()).register_type(participant_);
    dds::Topic*& known = topics_[name];
    if (known == nullptr) known = participant_->create_topic("rt/" + name, Message::type, dds::TOPIC_QOS_DEFAULT);
    return known;
  }

  dds::DomainParticipant* participant_;
  dds::Publisher* publisher_;
  dds::Subscriber* subscriber_;
  std::map<std::string, dds::Topic*> topics_;
};

struct Planar {
  double x = 0;
  double y = 0;
  double yaw = 0;

  void move_by(const demo::BasePose& moved) {
    x += moved.x * std::cos(yaw) - moved.y * std::sin(yaw);
    y += moved.x * std::sin(yaw) + moved.y * std::cos(yaw);
    yaw += moved.yaw;
  }
};

struct Robot {
  Planar truth;
  dds::DataWriter* odom = nullptr;
  dds::DataReader* cmd_vel = nullptr;
  bool takes_stamped = false;
  demo::BaseModel base{};
  Planar odometry{};
  TwistMessage command{};
  double command_age_seconds = 0;
  bool blind = false;
  dds::DataWriter* scans = nullptr;

  void scan(const Stamp& now, const demo::RoomModel& room, std::span<const Flat> robots) const {
    const Laser laser = room.look({truth.x, truth.y}, truth.yaw, robots);
    const Scan seen = laser.scan(Flat::Zero());
    ScanMessage message{.stamp = {now.seconds, now.nanoseconds, "base_link"},
                        .angle_min = static_cast<float>(seen.angle_min),
                        .angle_max = static_cast<float>(seen.angle_min + (Laser::rays - 1) * seen.angle_increment),
                        .angle_increment = static_cast<float>(seen.angle_increment),
                        .range_max = static_cast<float>(seen.range_max),
                        .ranges = {seen.ranges.begin(), seen.ranges.end()}};
    scans->write(&message);
  }

  void tick(const Stamp& now) {
    constexpr double watchdog_seconds = 0.5;  // As a real base has, for a node that is killed.
    command_age_seconds += tick_seconds;
    dds::SampleInfo info;
    StampedTwistMessage received{now};
    void* part = takes_stamped ? static_cast<void*>(&received) : &received.twist;
    while (cmd_vel->take_next_sample(part, &info) == ReturnCode_t::RETCODE_OK) {
      // As ros2_control does, it drops a command whose stamp is not of now.
      if (!info.valid_data || std::abs(now.time() - received.stamp.time()) > watchdog_seconds) continue;
      command = received.twist;
      command_age_seconds = 0;
    }
    const bool obeys = command_age_seconds < watchdog_seconds;
    const demo::BaseVelocity wanted{.forward = obeys ? command.linear[0] : 0, .turn = obeys ? command.angular[2] : 0};
    const demo::BasePose moved = base.drive(wanted, tick_seconds);
    for (Planar* pose : {&truth, &odometry}) pose->move_by(moved);
    const std::optional<demo::BaseModel::Reading> reading = base.read({odometry.x, odometry.y, 0, odometry.yaw});
    if (!reading) return;
    const demo::BasePose& told = reading->pose;
    OdometryMessage message{.stamp = now,
                            .position = {told.x, told.y, 0},
                            .orientation = {0, 0, std::sin(told.yaw / 2), std::cos(told.yaw / 2)},
                            .twist = command};
    if (!blind) odom->write(&message);
  }
};

class Simulation {
 public:
  void add_robot(const std::string& description) {
    std::istringstream words(description);
    std::string name;
    Planar start;
    std::string type;
    if (!(words >> name >> start.x >> start.y >> start.yaw >> type) || (type != "Twist" && type != "TwistStamped"))
      throw std::runtime_error("'" + description + "' is not NAME X Y YAW TYPE");
    const bool takes_stamped = type == "TwistStamped";
    robots_[name] = {start, network_.writer<OdometryMessage>(name + "/odom", dds::BEST_EFFORT_RELIABILITY_QOS),
                     takes_stamped ? network_.command_reader<StampedTwistMessage>(name, dds::VOLATILE_DURABILITY_QOS)
                                   : network_.command_reader<TwistMessage>(name, dds::VOLATILE_DURABILITY_QOS),
                     takes_stamped, demo::BaseModel(demo::demo_base, static_cast<unsigned>(robots_.size()))};
  }

  void add_room(const std::filesystem::path& scenario) {
    room_.emplace(surroundings_of(make_plan(read_scenario(scenario)), Known::either));
    for (auto& [name, robot] : robots_)
      robot.scans = network_.writer<ScanMessage>(name + "/scan", dds::BEST_EFFORT_RELIABILITY_QOS);
  }

  void run() {
    constexpr int ticks_per_print = 5;
    const auto start = std::chrono::steady_clock::now();
    for (std::int64_t tick = 0; obey_input(); ++tick) {
      std::this_thread::sleep_until(start + std::chrono::duration<double>(static_cast<double>(tick) * tick_seconds));
      const std::int64_t nanoseconds =
          std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch()).count();
      const Stamp now{static_cast<std::int32_t>(nanoseconds / std::nano::den),
                      static_cast<std::uint32_t>(nanoseconds % std::nano::den), "odom"};
      if (tick % ticks_per_print == 0) std::cout << "closest " << closest_ << '\n';
      for (auto& [name, robot] : robots_) {
        robot.tick(now);
        for (const auto& [other_name, other] : robots_) {
          if (other_name != name)
            closest_ = std::min(closest_, std::hypot(robot.truth.x - other.truth.x, robot.truth.y - other.truth.y));
        }
        if (tick % ticks_per_print != 0) continue;
        std::cout << name << ' ' << robot.truth.x << ' ' << robot.truth.y << ' ' << robot.truth.yaw << ' '
                  << robot.command.linear[0] << ' ' << robot.command.angular[2] << std::endl;
      }
      if (room_ && tick % ticks_per_print == 0) scan(now, *room_);
    }
  }

 private:
  void scan(const Stamp& now, const demo::RoomModel& room) {
    std::vector<Flat> positions;
    positions.reserve(robots_.size());
    for (const auto& [name, robot] : robots_) positions.emplace_back(robot.truth.x, robot.truth.y);
    for (const auto& [name, robot] : robots_) robot.scan(now, room, positions);
    for (const Flat& position : positions) least_gap_ = std::min(least_gap_, room.gap_at(position));
    std::cout << "gap " << least_gap_ << '\n';
  }

  /// Returns false at the end of the input.
  bool obey_input() {
    for (pollfd input{STDIN_FILENO, POLLIN, 0}; poll(&input, 1, 0) > 0;) {
      char letter = 0;
      if (read(STDIN_FILENO, &letter, 1) != 1) return false;
      line_ += letter;
      if (letter == '\n') obey(std::istringstream(std::exchange(line_, {})));
    }
    return true;
  }

  void obey(std::istringstream words) {
    std::string verb;
    std::string rest;
    std::getline(words >> verb >> std::ws, rest);
    if (verb == "blind" || verb == "sight") robots_.at(rest).blind = verb == "blind";
    if (verb == "picky") network_.command_reader<TwistMessage>(rest, dds::TRANSIENT_LOCAL_DURABILITY_QOS);
    if (StringMessage text{rest}; verb == "command") commands_->write(&text);
    if (StringMessage text{rest}; verb == "control") controls_->write(&text);
    if (PoseMessage goal; verb == "goal" && std::istringstream(rest) >> goal.position[0] >> goal.position[1])
      goals_->write(&goal);
  }

  Network network_;
  dds::DataWriter* commands_ = network_.writer<StringMessage>("lento/command", dds::RELIABLE_RELIABILITY_QOS);
  dds::DataWriter* controls_ = network_.writer<StringMessage>("lento/control", dds::RELIABLE_RELIABILITY_QOS);
  dds::DataWriter* goals_ = network_.writer<PoseMessage>("lento/goal", dds::RELIABLE_RELIABILITY_QOS);
  std::map<std::string, Robot> robots_;
  double closest_ = std::numeric_limits<double>::infinity();
  std::optional<demo::RoomModel> room_;
  double least_gap_ = std::numeric_limits<double>::infinity();
  std::string line_;
};

}  // namespace
}  // namespace lento::simulation

int main(int count, char** words) {
  try {
    lento::simulation::Simulation simulation;
    const bool has_room = count > 2 && std::string_view(words[count - 2]) == "--room";
    for (int index = 1; index < (has_room ? count - 2 : count); ++index) simulation.add_robot(words[index]);
    if (has_room) simulation.add_room(words[count - 1]);
    simulation.run();
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
  }
}
