"""lento-node in a closed loop with bases on rclpy, through ROS 2's own commands, on the rmw that the shell has chosen."""

# ruff: noqa: E402  (ROS 2 is imported once it is known to be there.)
import contextlib
import itertools
import json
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
from programs import BUILD, G7, ProgramTest, code_blocks, settings

SKIPPED = 77
if not os.environ.get("AMENT_PREFIX_PATH"):
    print("skipped: ROS 2 is not sourced")
    sys.exit(SKIPPED)

import rclpy
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped, TransformStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray

# b and 7 have to change sides. a goes by its odometry, b has a localizer, and 7 is tracked.
SCENARIO = """
network: {links: [[a, b], [b, a], [a, 7], [7, b]]}
step: 0.05
selection: lag
max_speed: 0.6
spacing: 0.4
body: {max_acceleration: 1, delay: 0.25, pose_error: 0.01}
tolerance: 0.05
offsets: {b: [-1, 0.8], 7: [-1, -0.8]}
leaders: [{agents: [a], input: [2, 0]}]
ros2:
  max_speed: 0.6
  max_turn_rate: 3
  robots: {a: {origin: {x: 0}}, b: {tf_topic: /b/tf}, 7: {pose_topic: /mocap/seven}}
"""
NODE = BUILD / "bin/lento-node"
BARE = BUILD / "bin/lento-ros2"
SIMULATED = ("--ros-args", "-p", "use_sim_time:=true")
ROOM = "arena: {min: [-9, -9], max: [600, 9]}\nobstacles: [{at: [0, 6], radius: 0.5}, {wall: [[0, -6], [2, -6]]}]\n"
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


def transform(parent, child, stamp, x=0.0, y=0.0, yaw=0.0):
    one = TransformStamped(child_frame_id=child)
    one.header.frame_id, one.header.stamp = parent, stamp
    one.transform.translation.x, one.transform.translation.y = x, y
    one.transform.rotation.z, one.transform.rotation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return TFMessage(transforms=[one])


class Base:
    """A differential drive without a watchdog. Like ros2_control's, it drops a stamped command that is not of now."""

    LAG = 0.1  # Seconds.

    def __init__(self, node, commands, kind, poses, y, tf=None):
        self.x, self.y, self.yaw, self.speed, self.now = 0.0, y, 0.0, 0.0, 0.0
        self.command = Twist()
        self.origin_y = y if poses.endswith("odom") else None
        self.poses = node.create_publisher(PoseStamped if self.origin_y is None else Odometry, poses, qos_profile_sensor_data)
        self.tf = tf and node.create_publisher(TFMessage, tf, 100)
        node.create_subscription(kind, commands, self.take, 10)

    def take(self, message):
        if isinstance(message, Twist):
            self.command = message
        elif abs(message.header.stamp.sec + message.header.stamp.nanosec / 1e9 - self.now) < 0.5:
            self.command = message.twist

    def tick(self, seconds, stamp):
        self.now = stamp.sec + stamp.nanosec / 1e9
        self.speed += (self.command.linear.x - self.speed) * seconds / self.LAG
        self.x += self.speed * seconds * math.cos(self.yaw)
        self.y += self.speed * seconds * math.sin(self.yaw)
        self.yaw += self.command.angular.z * seconds
        message = PoseStamped() if self.origin_y is None else Odometry(child_frame_id="base_link")
        message.header.stamp, message.header.frame_id = stamp, "map" if self.origin_y is None else "odom"
        pose = message.pose if self.origin_y is None else message.pose.pose
        pose.position.x, pose.position.y = self.x, self.y - (self.origin_y or 0)
        pose.orientation.z, pose.orientation.w = math.sin(self.yaw / 2), math.cos(self.yaw / 2)
        self.poses.publish(message)
        if self.tf:
            # AMCL stamps its transform ahead, and the base's own shares the topic.
            self.tf.publish(transform("map", "odom", Time(sec=stamp.sec + 1, nanosec=stamp.nanosec), y=self.origin_y))
            self.tf.publish(transform("odom", "base_link", stamp, pose.position.x, pose.position.y, self.yaw))


class Laser:
    """Like a TurtleBot 4's, it is turned by 90°, two frames below the base. It sees one round pillar."""

    RAYS = 120

    def __init__(self, node, robot, base, pillar, radius):
        self.node, self.robot, self.base, self.pillar, self.radius = node, robot, base, pillar, radius
        self.is_on, self.least_gap = False, math.inf
        self.scans = node.create_publisher(LaserScan, f"/{robot}/scan", qos_profile_sensor_data)
        node.create_timer(0.1, self.scan)

    def tell_mount(self):
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        for joint in (transform("base_link", "shell", Time()), transform("shell", "laser", Time(), yaw=math.pi / 2)):
            self.node.create_publisher(TFMessage, f"/{self.robot}/tf_static", latched).publish(joint)

    def range_at(self, angle):
        x, y = self.pillar[0] - self.base.x, self.pillar[1] - self.base.y
        along, across = x * math.cos(angle) + y * math.sin(angle), y * math.cos(angle) - x * math.sin(angle)
        return along - math.sqrt(self.radius**2 - across**2) if along > 0 and abs(across) < self.radius else math.inf

    def scan(self):
        self.least_gap = min(self.least_gap, math.dist(self.pillar, (self.base.x, self.base.y)) - self.radius)
        scan = LaserScan(angle_increment=math.tau / self.RAYS, range_max=8.0)
        scan.header.frame_id, scan.header.stamp = "laser", Time(sec=int(self.base.now), nanosec=int(self.base.now % 1 * 1e9))
        scan.ranges = [self.range_at(self.base.yaw + math.pi / 2 + ray * scan.angle_increment) for ray in range(self.RAYS)]
        if self.is_on:
            self.scans.publish(scan)


class Rclcpp(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "fleet.yaml").write_text(SCENARIO)
        (self.folder / "fast.xml").write_text(FAST_DDS_ON_LOOPBACK)
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "install")
        os.environ.update(FASTRTPS_DEFAULT_PROFILES_FILE=str(self.folder / "fast.xml"), ROS_HOME=str(self.folder))
        self.environment = {**os.environ, "AMENT_PREFIX_PATH": f"{self.folder}/install:{os.environ['AMENT_PREFIX_PATH']}"}
        self.closest, self.markers, self.bases, self.diagnostics, self.is_paused = math.inf, [], {}, {}, False

    def simulate(self, pace=None, commands="/{robot}/cmd_vel"):
        """With a `pace` the bases keep a time of their own, and tell it on /clock. Returns their node."""
        rclpy.init()
        self.addCleanup(rclpy.shutdown)
        node = rclpy.create_node("bases")
        self.addCleanup(node.destroy_node)
        self.bases = {
            "a": Base(node, commands.format(robot="a"), Twist, "/a/odom", 0.0),
            "b": Base(node, commands.format(robot="b"), TwistStamped, "/b/odom", -1.0, tf="/b/tf"),
            "robot_7": Base(node, commands.format(robot="robot_7"), Twist, "/mocap/seven", 1.0),
        }
        node.create_subscription(MarkerArray, "/lento/markers", lambda array: setattr(self, "markers", array.markers), 1)
        node.create_subscription(
            DiagnosticArray, "/diagnostics", lambda array: self.diagnostics.update({one.hardware_id: one for one in array.status}), 100
        )
        clock, ticks, seconds = node.create_publisher(Clock, "/clock", 1), itertools.count(1), 0.025

        def tick():
            if self.is_paused:
                return
            stamp = node.get_clock().now().to_msg()
            if pace:
                stamp.sec, stamp.nanosec = divmod(round(next(ticks) * seconds * 1e9), 10**9)
                clock.publish(Clock(clock=stamp))
            for base in self.bases.values():
                base.tick(seconds, stamp)
            pairs = itertools.combinations(self.bases.values(), 2)
            self.closest = min(self.closest, *(math.hypot(one.x - other.x, one.y - other.y) for one, other in pairs))

        node.create_timer(seconds / (pace or 1), tick)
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
        return node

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

    def command(self, *words, code=0):
        """Runs one such as --start to its end, and returns what it has said."""
        return self.call(NODE, "fleet.yaml", *words, code=code).stderr

    def launch_nodes(self, *words):
        """Returns the supervisor and the robots' nodes."""
        return [self.launch(NODE, "fleet.yaml", job, *words) for job in ("--supervise", "--agent=a", "--agent=b", "--agent=7")]

    def launch_fleet(self, *words):
        return self.launch("ros2", "launch", "lento", "fleet.launch.py", "scenario:=fleet.yaml", *words)

    def write_map(self, name):
        """An open floor of 40 m by 40 m, with one occupied cell in a corner."""
        (self.folder / "floor.pgm").write_text("P2 8 8 1 0" + " 1" * 63)
        (self.folder / f"{name}.yaml").write_text("{image: floor.pgm, resolution: 5, origin: [-20, -20, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.2}")

    def states(self):
        """What the robots say of themselves on /diagnostics: the level, and the message's first word."""
        return {name: (ord(one.level), one.message.split(":")[0]) for name, one in dict(self.diagnostics).items() if name}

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
        self.assertGreaterEqual(self.closest, 0.4)

    def test_a_launched_fleet_starts_gathers_shows_itself_travels_and_stops_in_simulated_time(self):
        (self.folder / "fleet.yaml").write_text(SCENARIO + ROOM)
        self.simulate(pace=1.5, commands="/{robot}/mux/in")
        fleet = self.launch_fleet("use_sim_time:=True", "out:=out", "cmd_vel:=/{robot}/mux/in")
        self.wait_until("the nodes", lambda: self.text("said").count("the fleet begins stopped") >= 4)
        nodes = self.ros2("node", "list", "--no-daemon", "--spin-time", "3").split()
        self.assertLessEqual({"/lento_a", "/lento_b", "/lento_robot_7", "/lento_supervisor"}, set(nodes))
        self.assertEqual(self.states(), dict.fromkeys(("a", "b", "7"), (1, "standing")))
        self.assertIn("the goal is not sent: the fleet begins stopped", self.command("--goto", "3,0", code=1))
        self.assertEqual(self.bases["a"].x, 0)
        self.assertIn("start is confirmed by 3 robots", self.command("--start"))
        self.wait_for_formation()
        self.assertEqual({marker.text for marker in self.markers if marker.ns == "names"}, {"a", "b", "7"})
        points = {marker.ns: marker.points for marker in self.markers}
        self.assertEqual([point.x for point in points["goals"]], [2])
        self.assertGreaterEqual(len(points["links"]), 4)
        self.assertEqual((len(points["places"]), len(points["arena"])), (3, 8))
        self.assertEqual([marker.scale.x for marker in self.markers if marker.ns == "obstacles"], [1, 2])

        for x, clock in ((2.5, ()), (3, SIMULATED)):
            self.assertIn("all have arrived", self.command("--goto", f"{x},0", *clock))
            self.assertLess(math.dist((self.bases["b"].x, self.bases["b"].y), (x - 1, 0.8)), 0.06)
        self.wait_until("the diagnostics", lambda: self.states() == dict.fromkeys(("a", "b", "7"), (0, "arrived")))

        self.send("/lento/goal", "geometry_msgs/msg/PoseStamped", "{header: {frame_id: map}, pose: {position: {x: 500.0}}}")
        self.wait_until("the leader to leave", lambda: self.bases["a"].x > 3.5)
        self.assertIn("stop is confirmed by 3 robots", self.command("--stop"))
        self.wait_until("the stop", self.stand)
        # As with Ctrl-C, each node gets this signal, and then another from the launch.
        os.killpg(fleet.pid, signal.SIGINT)
        self.assertEqual(fleet.wait(30), 0)
        self.assertEqual(self.text("said").count("process has finished cleanly"), 4, self.text("said"))
        self.assertEqual(self.summary()["status"], "interrupted")
        self.lento("report", "out")

    def test_a_stop_goes_out_while_the_simulation_is_paused_and_holds_when_it_goes_on(self):
        self.simulate(pace=1)
        self.launch_nodes("--set", "leaders.0.input=[500, 0]", *SIMULATED)
        self.command("--start", *SIMULATED)
        self.wait_until("the leader to drive", lambda: self.bases["a"].x > 0.2)
        self.is_paused = True
        self.wait_until("the nodes to notice", lambda: self.text("said").count("the clock stands still") >= 4)
        self.assertIn("stop is not confirmed by", self.command("--stop", *SIMULATED, code=1))
        self.is_paused = False
        self.wait_until("the stop", lambda: self.text("said").count("standing: the fleet is stopped") == 3)

    def test_a_robot_passes_what_its_turned_laser_finds_and_drives_only_while_that_scans(self):
        self.write_map("floor")
        (self.folder / "fleet.yaml").write_text(SCENARIO + "map: floor.yaml\n")
        node = self.simulate()
        base = self.bases["b"]
        laser = Laser(node, "b", base, pillar=(1.2, -1), radius=0.2)
        self.launch_nodes(*settings("leaders.0.input=[15, 0]", "offsets={b: [-1, -1], 7: [-1, 1]}", "ros2.robots.b.scan_topic=/b/scan"))
        self.command("--start")
        self.wait_until("the doubt", lambda: "no fresh scan on /b/scan" in self.text("said"))
        laser.is_on = True
        self.wait_until("the next doubt", lambda: "publish its transform on /b/tf_static" in self.text("said"))
        self.assertEqual(base.x, 0)
        laser.tell_mount()
        self.wait_until("the robot to pass the pillar", lambda: base.x > 2)
        self.assertGreaterEqual(laser.least_gap, 0.2)
        laser.is_on = False
        self.wait_until("the robot to stand", lambda: base.command == Twist() and self.states()["b"] == (1, "standing"))
        self.assertLess(base.x, 4)
        self.wait_until("the map", lambda: any(marker.ns == "map" and marker.points for marker in self.markers))

    def test_a_launch_into_an_earlier_run_ends_unless_it_is_forced(self):
        self.lento("run", *G7, "--out", "out", "--no-report")
        earlier = self.text("out/states.csv")
        self.assertEqual(self.launch_fleet("out:=out").wait(60), 1)
        self.assertIn("force:=true", self.text("said"))
        self.assertEqual(self.text("out/states.csv"), earlier)
        self.launch_fleet("out:=out", "force:=TRUE", "robots:=none")
        self.wait_until("the new run", lambda: self.text("out/states.csv") not in ("", earlier))

    def test_a_launch_refuses_a_flag_that_is_neither_true_nor_false(self):
        self.assertEqual(self.launch_fleet("use_sim_time:=maybe").wait(60), 1)
        self.assertIn("use_sim_time: 'maybe' is neither true nor false", self.text("said"))
        self.assertNotIn("process started", self.text("said"))

    def test_parameters_remaps_and_namespaces_work_and_a_bare_node_shares_the_fleet(self):
        self.simulate(commands="/{robot}/mux/in")
        run = ("ros2", "run", "lento", "lento-node")
        self.launch(*run, "--ros-args", "-p", "scenario:=fleet.yaml", "-p", "supervise:=true")
        leader = self.launch(*run, "--ros-args", "-p", "scenario:=fleet.yaml", "-p", "agent:=a", "-p", "cmd_vel:=/{robot}/mux/in")
        self.launch(*run, "fleet.yaml", "--agent", "b", "--ros-args", "-r", "__ns:=/b", "-r", "cmd_vel:=mux/in", "--", *settings("ros2.cmd_vel_topic=cmd_vel"))
        self.launch(*([BARE] if BARE.exists() else run), "fleet.yaml", "--agent", "7", "--cmd-vel", "/{robot}/mux/in")
        self.wait_until("the nodes", lambda: self.text("said").count("the fleet begins stopped") >= 4)
        self.command("--start")
        self.wait_for_formation()
        self.assertEqual(set(self.states()), {"a", "b", "7"})
        self.assertNotIn("type hash", self.text("said"))

        self.bases["a"].x -= 0.4
        self.wait_until("the leader to drive", lambda: abs(self.bases["a"].command.linear.x) > 0.1)
        os.killpg(leader.pid, signal.SIGINT)
        self.wait_until("all to stand", self.stand)
        self.assertIn("stop is not confirmed by a (not heard); they may still be driving", self.command("--stop", code=1))

    def test_the_manuals_first_fleet_is_accepted(self):
        (self.folder / "fleet.yaml").write_text(code_blocks("ros2.md", "yaml")[0])
        self.write_map("office")
        self.assertEqual(json.loads(self.call(NODE, "fleet.yaml", "--list-robots").stdout), ["r1", "r2", "r3"])

    def test_a_base_is_calibrated_and_comes_back(self):
        self.simulate(pace=2)
        body = json.loads(self.call(NODE, "fleet.yaml", "--agent", "a", "--calibrate", "--json", *SIMULATED).stdout)
        self.assertTrue(Base.LAG / 2 < body["delay"] < 1, body)
        self.assertLess(body["pose_error"], 0.02)
        self.assertLess(math.hypot(self.bases["a"].x, self.bases["a"].y), 0.15)
        self.wait_until("the base to stand", self.stand)

    def drive_far(self):
        """Returns the supervisor and the robots' nodes."""
        self.simulate()
        nodes = self.launch_nodes("--set", "leaders.0.input=[500, 0]")
        self.command("--start")
        self.wait_until("the leader to drive", lambda: self.bases["a"].x > 0.2 and "recording" in self.text("said"))
        return nodes

    def test_a_start_that_a_suspended_node_reads_late_does_not_undo_a_newer_stop(self):
        sleeper = self.drive_far()[-1]
        # `ros2 topic pub` would start too late for the suspended node to know it.
        sender = rclpy.create_node("sender")
        self.addCleanup(sender.destroy_node)
        control, command = (sender.create_publisher(String, f"/lento/{name}", 10) for name in ("control", "command"))
        self.wait_until("the subscribers", lambda: control.get_subscription_count() == 4 and command.get_subscription_count() == 1)
        time.sleep(1)
        sleeper.send_signal(signal.SIGSTOP)
        control.publish(String(data="start"))
        time.sleep(0.5)
        command.publish(String(data="stop"))
        self.wait_until("the stop", lambda: self.text("said").count("the fleet is stopped") >= 3)
        sleeper.send_signal(signal.SIGCONT)
        self.wait_until("all to stand", self.stand)
        for _ in range(60):
            self.assertTrue(self.stand(), self.text("said"))
            time.sleep(0.05)
        control.publish(String(data="start"))
        self.wait_until("the leader to drive", lambda: self.bases["a"].command != Twist())

    def test_a_waiver_is_judged_by_when_it_was_sent(self):
        self.need(BARE.exists(), "lento-ros2")
        self.launch_nodes()
        self.call(BARE, "fleet.yaml", "--stop")
        (self.folder / "backdate").write_text("/lento/control")
        older = self.call(BARE, "fleet.yaml", "--waive", code=1, env={**os.environ, **bad_publish(self, bare_dds=True)})
        self.assertIn("waive is not confirmed", older.stderr)
        self.assertIn("waive is confirmed by 3 robots", self.call(BARE, "fleet.yaml", "--waive").stderr)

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
            self.command("--stop")
            self.wait_until("the stop", self.stand)
            self.command("--start")
            self.wait_until("all to drive", lambda: all(base.command != Twist() for base in self.bases.values()))
        self.assertEqual([node.poll() for node in nodes], [None] * 4)
        told = self.text("said").count("it leads")
        (self.folder / "block").unlink()
        self.wait_until("the lines that were held up", lambda: self.text("said").count("it leads") > told)

    def test_a_robot_that_stands_warns_and_a_failure_is_an_error(self):
        self.launch(NODE, "fleet.yaml", "--agent", "a")
        self.wait_until("the warning", lambda: re.search(r"\[WARN\].*no fresh odometry", self.text("said")))
        self.assertRegex(self.text("said"), r"\[INFO\].*reading")
        self.assertRegex(self.call(NODE, "fleet.yaml", "--agent", "ghost", code=2).stderr, r"\[ERROR\].*'ghost' is not an agent")
        alone = {**os.environ, "ROS_DOMAIN_ID": "8"}
        self.assertRegex(self.call(NODE, "fleet.yaml", "--stop", code=1, env=alone).stderr, r"\[ERROR\].*stop is not confirmed by 7, a, b \(not heard\)")

    def test_the_remedy_for_too_few_participant_indices_is_named_and_works(self):
        if rclpy.get_rmw_implementation_identifier() != "rmw_cyclonedds_cpp":
            self.skipTest("only Cyclone DDS has so few")
        self.environment.update(ROS_LOCALHOST_ONLY="1", CYCLONEDDS_URI="")
        most_participants = 33  # On Jazzy. Humble has room for ten.
        nodes = [self.launch(NODE, "fleet.yaml", "--agent", "a", "--set", "step=0.1") for _ in range(most_participants + 1)]
        self.wait_until("a node to fail", lambda: any(node.poll() == 1 for node in nodes))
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
