#include "runtime/ros2/fleet/fleet_plan.hpp"
#include "runtime/ros2/fleet/leader_schedule.hpp"
#include "runtime/ros2/transport/drive.hpp"
#include "runtime/scenario/scenario_keys.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

ros2::FleetPlan g7_fleet(std::vector<std::string> settings = {}, const char* name_space = "/") {
  settings.insert(settings.begin(),
                  {"dynamics=continuous", "leaders.0.input=[0, 0]", "spacing=0", "ros2={max_speed: 1, origin: {}}"});
  return ros2::FleetPlan(g7_with(settings), name_space);
}

TEST_SUITE("ros2") {
  TEST_CASE("odometry is moved and turned into the shared frame") {
    const Pose pose = ros2::in_shared_frame({1, 2, 3, std::numbers::pi / 2}, {2, 0, 1, 0.5});
    CHECK(Eigen::Vector4d(pose.x, pose.y, pose.z, pose.yaw)
              .isApprox(Eigen::Vector4d(1, 4, 4, std::numbers::pi / 2 + 0.5)));
  }

  TEST_CASE("a run folder's scenario gives no origin to a robot that has a localizer of its own") {
    const Scenario scenario = g7_with({"ros2={robots: {1: {origin: {}}, 2: {tf_topic: /tf}}}"});
    const std::string text = scenario_yaml(scenario, scenario.leaders);
    const Scenario stored =
        parse_scenario("scenario.yaml", "network: {links: [[1, 2]]}\nleaders: [{agents: [1], input: 0}]" +
                                            text.substr(text.find("\nros2:")));
    CHECK(stored.ros2.settings_of("1").origin);
    CHECK_FALSE(stored.ros2.settings_of("2").origin);
  }

  TEST_CASE("a base gets a move in its own frame, and a differential one forward or back") {
    const ros2::Twist twist =
        ros2::twist_for(Base::holonomic, std::numbers::pi / 2, {{}, Eigen::Vector3d(0.3, 0.4, 1.2), {}});
    CHECK(
        Eigen::Vector4d(twist.forward, twist.left, twist.up, twist.turn).isApprox(Eigen::Vector4d(0.4, -0.3, 1.2, 0)));
    CHECK(ros2::twist_for(Base::differential, 4, {{}, Eigen::Vector2d(0.3, 0.4), {}, -0.5, 0.1}) ==
          ros2::Twist{-0.5, 0, 0, 0.1});
  }

  TEST_CASE("any name makes one valid part of a topic, and topics can be set for all or one") {
    CHECK(ros2::topic_token("r_1") == "r_1");
    CHECK(ros2::topic_token("../a b") == "robot_x2ex2ex2fax20b");
    const ros2::FleetPlan fleet =
        g7_fleet({"ros2={max_speed: 1, origin: {}, odom_topic: '{robot}/odometry/filtered', topic_prefix: /lab, "
                  "robots: {2: {cmd_vel_topic: "
                  "/base/cmd}}}"});
    CHECK(fleet.topics_of(1).pose == "/robot_2/odometry/filtered");
    CHECK(fleet.topics_of(1).cmd_vel == "/base/cmd");
    CHECK(fleet.topics_of(0).message == "/lab/robot_1/message");
    const ros2::FleetPlan apart = g7_fleet({"ros2.cmd_vel_topic=cmd_vel"}, "/one");
    CHECK(apart.topics_of(0).cmd_vel == "/one/cmd_vel");
    CHECK(apart.topics_of(0).pose == "/robot_1/odom");
    CHECK_NOTHROW(apart.require_own_topics());
    const ros2::FleetPlan together = g7_fleet({"ros2.cmd_vel_topic=cmd_vel"});
    check_contains(refusal_of([&] { together.require_own_topics(); }), {"both use the topic /cmd_vel"});
  }

  TEST_CASE("a scenario that does not suit robots is refused") {
    const auto refusal = [](const std::string& setting) { return refusal_of([&] { g7_fleet({setting}); }); };
    check_contains(refusal("ros2.cmd_vel_topic=/cmd_vel"), {"both use the topic /cmd_vel"});
    check_contains(refusal("ros2.odom_topic=/{robot}/9 x"), {"not a ROS 2 topic"});
    check_contains(refusal("ros2.max_speed=-1"), {"max_speed", "not positive"});
    check_contains(refusal("ros2.robots={ghost: {max_speed: 1}}"), {"'ghost'"});
    check_contains(refusal("leaders.0.input=1"), {"2 or 3 axes"});
    check_contains(refusal("leaders.0.input=[1, 2, 3]"), {"holonomic"});
    check_contains(refusal("selection=tempo"), {"use probe"});
    check_contains(refusal("period=0.5"), {"unstable"});
  }

  TEST_CASE("a fleet is refused without a speed limit, a word on its spacing, or a way to tell where each robot is") {
    const auto refusal = [](const std::string& setting) { return refusal_of([&] { g7_fleet({setting}); }); };
    check_contains(refusal("spacing="), {"spacing", "spacing: 0"});
    check_contains(refusal("spacing=0.4"), {"body", "--calibrate"});
    check_contains(refusal("ros2={origin: {}, robots: {1: {max_speed: 1}}}"), {"max_speed", "'2'"});
    check_contains(refusal("ros2={max_speed: 1, robots: {1: {origin: {}}}}"), {"where '2' is", "tf_topic"});
    check_contains(refusal("ros2.robots.3.origin.yaw=90"), {"robots.3.origin.yaw", "1.5708"});
    check_contains(refusal("ros2.scan_origin.yaw=-180"), {"ros2.scan_origin.yaw", "-3.1416"});
    check_contains(refusal("ros2.facing=1.57"), {"facing", "1.57 looks like radians"});
    // The robots' own limits are enough.
    CHECK(g7_fleet({"spacing=0.4", "body={max_acceleration: 1}", "formation={}", "ros2.robots.2.max_speed=2"})
              .plan.scenario.max_speed == 2);
  }

  TEST_CASE("robots that need no start are not refused for want of room at the origin") {
    const ros2::FleetPlan fleet =
        g7_fleet({"spacing=0.4", "body={max_acceleration: 1}", "formation={}", "leaders.0.input=[40, 30]",
                  "obstacles=[{at: [0, 0], radius: 20}]", "ros2={max_speed: 1, tf_topic: '/{robot}/tf'}"});
    CHECK((fleet.plan.initial.colwise() - Eigen::Vector2d(40, 30)).colwise().norm().maxCoeff() < 5);
  }

  TEST_CASE("a schedule survives its text, and its epochs only rise") {
    constexpr std::int64_t second = 1'000'000'000;
    constexpr std::int64_t start = 1'800'000'000 * second;
    const ros2::FleetPlan fleet =
        g7_fleet({"leaders=[{agents: 1, input: [0, 0]}, {at: 0.5, agents: 6, input: [1, 1]}]"});
    const Plan& plan = fleet.plan;
    ros2::LeaderSchedule schedule(plan, start, fleet.period_nanoseconds(), 0);
    const Epoch first = schedule.at(start).epoch;
    CHECK(schedule.at(start + second / 2).agents() == std::vector<AgentId>{5});
    schedule.start({plan_phase(plan, {.agents = {"1"}, .input = {3, 3}})}, start + 1);
    CHECK(schedule.at(start + 1).epoch == first);
    schedule.start({plan_phase(plan, {.agents = {"2"}, .input = {3, 3}})}, start + 2);
    CHECK(schedule.at(start + 2).epoch > first);
    CHECK(schedule.at(start + second).epoch > schedule.at(start + 2).epoch);
    const Epoch ahead = schedule.at(start + second).epoch;
    CHECK(ros2::LeaderSchedule(plan, start + 3, fleet.period_nanoseconds(), ahead).at(start + 3).epoch > ahead);
    const ros2::LeaderSchedule heard(plan, "/schedule", schedule.text(plan));
    CHECK(heard.count == schedule.count);
    CHECK(heard.at(start + 2).epoch == schedule.at(start + 2).epoch);
    CHECK(heard.at(start + second).leaders[0].input == Value{1, 1});
    for (const char* text : {"", "hello", "lento-schedule-1 5\n", "lento-schedule-1 5\n1 2 {agents: ghost}"})
      CHECK_THROWS_AS(ros2::LeaderSchedule(plan, "/schedule", text), InputError);
  }
}

}  // namespace
}  // namespace lento::test
