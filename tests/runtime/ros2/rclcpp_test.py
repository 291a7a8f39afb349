"""lento-node in a closed loop with bases on rclpy, through ROS 2's own commands, on the rmw that the shell has chosen."""

# ruff: noqa: E402  (ROS 2 is imported once it is known to be there.)
import contextlib
import itertools
import math
import os
import re
import signal
import subprocess
import sys
import threading
import time
import unittest
import unittest.mock

from arena import enter_own_network
from bad_publish import bad_publish
from programs import BUILD, G7, ProgramTest

SKIPPED = 77
if not os.environ.get("AMENT_PREFIX_PATH"):
    print("skipped: ROS 2 is not sourced")
    sys.exit(SKIPPED)

import rclpy
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.qos import qos_profile_sensor_data
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

# b and 7 have to change sides.
SCENARIO = """
network: {links: [[a, b], [b, a], [a, 7], [7, b]]}
dynamics: continuous
step: 0.05
selection: lag
max_speed: 0.6
spacing: 0.4
tolerance: 0.05
offsets: {b: [-1, 0.8], 7: [-1, -0.8]}
leaders: [{agents: [a], input: [2, 0]}]
ros2:
  max_speed: 0.6
  max_turn_rate: 3
  robots: {b: {origin: {y: -1}}, 7: {pose_topic: /mocap/seven}}
"""
NODE = BUILD / "bin/lento-node"
ROOM = "body: {delay: 0.1}\narena: {min: [-9, -9], max: [600, 9]}\nobstacles: [{at: [0, 6], radius: 0.5}, {wall: [[0, -6], [2, -6]]}]\n"
PLACES = {"a": (2, 0), "b": (1, 0.8), "robot_7": (1, -0.8)}

# Without this, Fast DDS would also use shared memory, which a network namespace does not confine.
FAST_DDS_ON_LOOPBACK = """<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
<transport_descriptors><transport_descriptor><transport_id>lo</transport_id><type>UDPv4</type>
<maxInitialPeersRange>20</maxInitialPeersRange><interfaceWhiteList><address>127.0.0.1</address></interfaceWhiteList>
</transport_descriptor></transport_descriptors>
<participant profile_name="lo" is_default_profile="true"><rtps>
<userTransports><transport_id>lo</transport_id></userTransports><useBuiltinTransports>false</useBuiltinTransports>
<builtin><initialPeersList><locator><udpv4><address>127.0.0.1</address></udpv4></locator></initialPeersList></builtin>
</rtps></participant></profiles>"""


class Base:
    """A differential drive without a watchdog. Like ros2_control's, it drops a stamped command that is not of now."""

    def __init__(self, node, commands, kind, poses, y):
        self.x, self.y, self.yaw, self.now = 0.0, y, 0.0, 0.0
        self.command = Twist()
        self.origin_y = y if poses.endswith("odom") else None
        self.poses = node.create_publisher(PoseStamped if self.origin_y is None else Odometry, poses, qos_profile_sensor_data)
        node.create_subscription(kind, commands, self.take, 10)

    def take(self, message):
        if isinstance(message, Twist):
            self.command = message
        elif abs(message.header.stamp.sec + message.header.stamp.nanosec / 1e9 - self.now) < 0.5:
            self.command = message.twist

    def tick(self, seconds, stamp):
        self.now = stamp.sec + stamp.nanosec / 1e9
        self.x += self.command.linear.x * seconds * math.cos(self.yaw)
        self.y += self.command.linear.x * seconds * math.sin(self.yaw)
        self.yaw += self.command.angular.z * seconds
        message = PoseStamped() if self.origin_y is None else Odometry()
        message.header.stamp, message.header.frame_id = stamp, "map" if self.origin_y is None else "odom"
        pose = message.pose if self.origin_y is None else message.pose.pose
        pose.position.x, pose.position.y = self.x, self.y - (self.origin_y or 0)
        pose.orientation.z, pose.orientation.w = math.sin(self.yaw / 2), math.cos(self.yaw / 2)
        self.poses.publish(message)


class Rclcpp(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "fleet.yaml").write_text(SCENARIO)
        (self.folder / "fast.xml").write_text(FAST_DDS_ON_LOOPBACK)
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "install")
        os.environ.update(FASTRTPS_DEFAULT_PROFILES_FILE=str(self.folder / "fast.xml"), ROS_HOME=str(self.folder))
        self.environment = {**os.environ, "AMENT_PREFIX_PATH": f"{self.folder}/install:{os.environ['AMENT_PREFIX_PATH']}"}
        self.closest, self.markers, self.bases = math.inf, [], {}

    def simulate(self, pace, commands_of_a="/a/cmd_vel"):
        rclpy.init()
        self.addCleanup(rclpy.shutdown)
        node = rclpy.create_node("bases")
        self.addCleanup(node.destroy_node)
        self.bases = {
            "a": Base(node, commands_of_a, Twist, "/a/odom", 0.0),
            "b": Base(node, "/b/cmd_vel", TwistStamped, "/b/odom", -1.0),
            "robot_7": Base(node, "/robot_7/cmd_vel", Twist, "/mocap/seven", 1.0),
        }
        node.create_subscription(MarkerArray, "/lento/markers", lambda array: setattr(self, "markers", array.markers), 1)
        clock, ticks, seconds = node.create_publisher(Clock, "/clock", 1), itertools.count(1), 0.025

        def tick():
            whole, part = divmod(round(next(ticks) * seconds * 1e9), 10**9)
            clock.publish(Clock(clock=Time(sec=whole, nanosec=part)))
            for base in self.bases.values():
                base.tick(seconds, Time(sec=whole, nanosec=part))
            pairs = itertools.combinations(self.bases.values(), 2)
            self.closest = min(self.closest, *(math.hypot(one.x - other.x, one.y - other.y) for one, other in pairs))

        node.create_timer(seconds / pace, tick)
        executor = rclpy.executors.SingleThreadedExecutor()
        executor.add_node(node)
        ended = threading.Event()

        def spin():
            while not ended.is_set():
                executor.spin_once(0.05)

        thread = threading.Thread(target=spin)
        thread.start()
        self.addCleanup(thread.join)
        self.addCleanup(ended.set)

    def launch(self, *words):
        """In a process group of its own, as a terminal would."""
        with open(self.folder / "said", "a") as log:
            process = subprocess.Popen(words, cwd=self.folder, env=self.environment, stdout=log, stderr=log, start_new_session=True)

        def end():
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

        self.addCleanup(end)
        return process

    def ros2(self, *words):
        return self.call("ros2", *words, env=self.environment).stdout

    def send(self, topic, kind, message):
        self.ros2("topic", "pub", "--times", "2", topic, kind, message)

    def wait_until(self, what, holds):
        try:
            super().wait_until(what, holds)
        except AssertionError:
            print(self.text("said"), {name: vars(base) for name, base in self.bases.items()})
            raise

    def stand(self):
        return all(base.command == Twist() for base in self.bases.values())

    def wait_for_formation(self):
        self.wait_until("the formation", lambda: all(math.dist((base.x, base.y), PLACES[name]) < 0.05 for name, base in self.bases.items()))
        self.assertGreaterEqual(self.closest, 0.35)

    def test_a_launched_fleet_starts_gathers_shows_itself_and_stops_in_simulated_time(self):
        (self.folder / "fleet.yaml").write_text(SCENARIO + "  supervised: true\n" + ROOM)
        self.simulate(pace=1.5)
        fleet = self.launch("ros2", "launch", "lento", "fleet.launch.py", "scenario:=fleet.yaml", "use_sim_time:=true", "out:=out")
        self.wait_until("the nodes", lambda: self.text("said").count("has not been started") >= 4)
        nodes = self.ros2("node", "list", "--no-daemon", "--spin-time", "3").split()
        self.assertLessEqual({"/lento_a", "/lento_b", "/lento_robot_7", "/lento_supervisor"}, set(nodes))
        self.assertEqual(self.bases["a"].x, 0)
        self.send("/lento/control", "std_msgs/msg/String", "data: start")
        self.wait_for_formation()
        self.assertEqual({marker.text for marker in self.markers if marker.ns == "names"}, {"a", "b", "7"})
        points = {marker.ns: marker.points for marker in self.markers}
        self.assertEqual([point.x for point in points["goals"]], [2])
        self.assertGreaterEqual(len(points["links"]), 4)
        self.assertEqual((len(points["places"]), len(points["arena"])), (3, 8))
        self.assertEqual([marker.scale.x for marker in self.markers if marker.ns == "obstacles"], [1, 2])

        self.send("/lento/goal", "geometry_msgs/msg/PoseStamped", "{header: {frame_id: map}, pose: {position: {x: 500.0}}}")
        self.wait_until("the leader to leave", lambda: self.bases["a"].x > 2.5)
        self.send("/lento/control", "std_msgs/msg/String", "data: stop")
        self.wait_until("the stop", self.stand)
        os.killpg(fleet.pid, signal.SIGINT)
        self.assertEqual(fleet.wait(30), 0)
        self.assertNotIn("has died", self.text("said"))
        self.assertEqual(self.summary()["status"], "interrupted")
        self.lento("report", "out")

    def test_a_robot_drives_only_while_its_laser_scans_and_the_map_is_shown(self):
        (self.folder / "floor.pgm").write_text("P2 8 8 1 0" + " 1" * 63)
        (self.folder / "floor.yaml").write_text("{image: floor.pgm, resolution: 5, origin: [-20, -20, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.2}")
        (self.folder / "fleet.yaml").write_text(SCENARIO.replace("robots: {", "robots: {a: {scan_topic: /a/scan}, ") + "body: {delay: 0.1}\nmap: floor.yaml\n")
        self.simulate(pace=1)
        laser = rclpy.create_node("laser")
        self.addCleanup(laser.destroy_node)
        scans = laser.create_publisher(LaserScan, "/a/scan", qos_profile_sensor_data)
        for job in ("--supervise", "--agent=a", "--agent=b", "--agent=7"):
            self.launch(NODE, "fleet.yaml", "--set", "leaders.0.input=[15, 0]", job)
        self.wait_until("the doubt", lambda: "no fresh scan on /a/scan" in self.text("said"))
        self.assertEqual(self.bases["a"].x, 0)
        nothing = LaserScan(angle_min=-3.0, angle_increment=0.1, range_max=8.0, ranges=[math.inf] * 60)
        self.wait_until("the leader to drive", lambda: scans.publish(nothing) or self.bases["a"].x > 0.3)
        self.wait_until("the leader to stand", lambda: self.bases["a"].command == Twist())
        self.assertLess(self.bases["a"].x, 2)
        self.wait_until("the map", lambda: any(marker.ns == "map" and marker.points for marker in self.markers))

    def test_a_launch_into_an_earlier_run_starts_nothing_unless_it_is_forced(self):
        self.lento("run", *G7, "--out", "out", "--no-report")
        earlier = self.text("out/states.csv")
        launch = ("ros2", "launch", "lento", "fleet.launch.py", "scenario:=fleet.yaml", "out:=out")
        self.assertEqual(self.launch(*launch).wait(60), 1)
        self.assertIn("add force:=true", self.text("said"))
        self.assertNotIn("process started", self.text("said"))
        self.assertEqual(self.text("out/states.csv"), earlier)
        self.launch(*launch, "force:=true")
        self.wait_until("the new run", lambda: self.text("out/states.csv") not in ("", earlier))

    def test_parameters_remaps_and_namespaces_work_and_a_bare_node_shares_the_fleet(self):
        self.simulate(pace=1, commands_of_a="/a/mux/in")
        run = ("ros2", "run", "lento", "lento-node")
        own = ("-p", "scenario:=fleet.yaml", "-p", "agent:=a", "-r", "/a/cmd_vel:=/a/mux/in")
        leader = self.launch(*run, "--ros-args", *own)
        self.launch(*run, "fleet.yaml", "--agent", "b", "--ros-args", "-r", "__ns:=/b", "--", "--set", "ros2.cmd_vel_topic=cmd_vel")
        bare = BUILD / "bin/lento-ros2"
        self.launch(*([bare] if bare.exists() else run), "fleet.yaml", "--agent", "7")
        self.wait_for_formation()

        self.bases["a"].x -= 0.4
        self.wait_until("the leader to drive", lambda: abs(self.bases["a"].command.linear.x) > 0.1)
        os.killpg(leader.pid, signal.SIGINT)
        self.wait_until("all to stand", self.stand)
        self.assertIn("sent stop to 2 nodes", self.call(*run, "fleet.yaml", "--stop", env=self.environment).stderr)

    def drive_far(self):
        """Returns the supervisor and the robots' nodes."""
        self.simulate(pace=1)
        far = ("--set", "leaders.0.input=[500, 0]")
        jobs = ("--supervise", "--agent=a", "--agent=b", "--agent=7")
        nodes = [self.launch(NODE, "fleet.yaml", *far, job) for job in jobs]
        self.wait_until("the leader to drive", lambda: self.bases["a"].x > 0.2 and "recording" in self.text("said"))
        return nodes

    def test_a_resume_that_a_suspended_node_reads_late_does_not_undo_a_newer_stop(self):
        sleeper = self.drive_far()[-1]
        # `ros2 topic pub` would start too late for the suspended node to know it.
        sender = rclpy.create_node("sender")
        self.addCleanup(sender.destroy_node)
        control, command = (sender.create_publisher(String, f"/lento/{name}", 10) for name in ("control", "command"))
        self.wait_until("the subscribers", lambda: control.get_subscription_count() == 4 and command.get_subscription_count() == 1)
        time.sleep(1)
        sleeper.send_signal(signal.SIGSTOP)
        control.publish(String(data="resume"))
        time.sleep(0.5)
        command.publish(String(data="stop"))
        self.wait_until("the stop", lambda: self.text("said").count("the fleet is stopped") >= 3)
        sleeper.send_signal(signal.SIGCONT)
        self.wait_until("all to stand", self.stand)
        for _ in range(60):
            self.assertTrue(self.stand(), self.text("said"))
            time.sleep(0.05)
        control.publish(String(data="resume"))
        self.wait_until("the leader to drive", lambda: self.bases["a"].command != Twist())

    def test_a_resume_is_judged_by_when_it_was_sent(self):
        send = (BUILD / "bin/lento-ros2", "fleet.yaml")
        self.need(send[0].exists(), "lento-ros2")
        self.launch(NODE, "fleet.yaml", "--agent", "a")
        self.call(*send, "--stop")
        (self.folder / "backdate").write_text("/lento/control")
        self.call(*send, "--resume", env={**os.environ, **bad_publish(self, bare_dds=True)})
        self.wait_until("the refusal", lambda: "is older than the stop" in self.text("said"))

    def test_a_publish_that_throws_or_blocks_neither_ends_nor_stalls_a_node(self):
        with unittest.mock.patch.dict(self.environment, bad_publish(self)):
            nodes = self.drive_far()
        for fault, topic, warning in [
            ("fail", "/lento/a/links", "topic /lento/a/links: publishing failed"),
            ("block", "/lento/b/links", "topic /lento/b/links: publishing is blocked"),
            ("block", "/rosout", ""),
        ]:
            (self.folder / fault).write_text(topic)
            self.wait_until(warning, lambda: warning in self.text("said"))
            self.send("/lento/control", "std_msgs/msg/String", "data: stop")
            self.wait_until("the stop", self.stand)
            self.send("/lento/control", "std_msgs/msg/String", "data: resume")
            self.wait_until("all to drive", lambda: all(base.command != Twist() for base in self.bases.values()))
        self.assertEqual([node.poll() for node in nodes], [None] * 4)
        told = self.text("said").count("leading")
        (self.folder / "block").unlink()
        self.wait_until("the lines that were held up", lambda: self.text("said").count("leading") > told)

    def test_a_robot_that_stands_warns_and_a_failure_is_an_error(self):
        self.launch(NODE, "fleet.yaml", "--agent", "a")
        self.wait_until("the warning", lambda: re.search(r"\[WARN\].*no fresh odometry", self.text("said")))
        self.assertRegex(self.text("said"), r"\[INFO\].*reading")
        self.assertRegex(self.call(NODE, "fleet.yaml", "--agent", "ghost", code=2).stderr, r"\[ERROR\].*'ghost' is not an agent")
        alone = {**os.environ, "ROS_DOMAIN_ID": "8"}
        self.assertRegex(self.call(NODE, "fleet.yaml", "--stop", code=1, env=alone).stderr, r"\[ERROR\].*no node listens")

    def test_the_remedy_for_too_few_participant_indices_is_named_and_works(self):
        if rclpy.get_rmw_implementation_identifier() != "rmw_cyclonedds_cpp":
            self.skipTest("only Cyclone DDS has so few")
        self.environment.update(ROS_LOCALHOST_ONLY="1", CYCLONEDDS_URI="")
        nodes = [self.launch(NODE, "fleet.yaml", "--agent", "a") for _ in range(12)]
        self.wait_until("nodes to fail", lambda: any(node.poll() == 1 for node in nodes))
        self.environment["CYCLONEDDS_URI"] = re.search(r"\[ERROR\].*put (\S+) in CYCLONEDDS_URI", self.text("said"))[1]
        self.launch(NODE, "fleet.yaml", "--agent", "b")
        self.wait_until("one more node", lambda: re.search("lento_b.*reading", self.text("said")))


if __name__ == "__main__":
    if not NODE.exists():
        sys.exit("ROS 2 is sourced, but this build has no lento-node; configure and build it again")
    try:
        enter_own_network()
    except SystemExit:
        sys.exit("ROS 2 is sourced, so this test may not be skipped")
    unittest.main()
