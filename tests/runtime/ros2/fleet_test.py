"""What of lento-ros2 takes DDS or a process. The demo covers formation, stop, switching and a killed node."""

import os
import shutil
import signal
import time
import unittest
import unittest.mock
from pathlib import Path

import yaml

import programs
from arena import SCENARIO, Arena, enter_own_network
from bad_publish import bad_publish
from programs import BUILD, ProgramTest

FAR_GOAL = "leaders.0.input=[500, 0]"
# What Jazzy's rmw_cyclonedds makes of ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST.
JAZZY_ON_LOCALHOST = (
    "<General><AllowMulticast>false</AllowMulticast></General><Discovery><ParticipantIndex>auto</ParticipantIndex>"
    "<MaxAutoParticipantIndex>32</MaxAutoParticipantIndex><Peers><Peer address='localhost'/></Peers></Discovery>"
)


class Fleet(ProgramTest):
    def arena(self, *names, settings=(FAR_GOAL,)):
        scenario = yaml.safe_load(SCENARIO.read_text())
        scenario["spacing"] = 0  # With one, a few of the robots would wait for the others.
        scenario["ros2"]["supervised"] = False
        (self.folder / "fleet.yaml").write_text(yaml.safe_dump(scenario))
        arena = self.contexts.enter_context(Arena(BUILD / "bin", self.folder, settings, self.folder / "fleet.yaml"))
        for name in names:
            arena.start(name)
        return arena

    def chain(self, count):
        """The settings for a fleet of only r1 and those after it, so that all can confirm a command."""
        names = [f"r{number + 1}" for number in range(count)]
        return (FAR_GOAL, f"network={{agents: {names}, range: 99}}", "offsets={}", "ros2.robots={}", "ros2.origin={}", "ros2.robots.r1.origin.x=1")

    def stop_of(self, count, **options):
        return self.call(BUILD / "bin/lento-ros2", "fleet.yaml", *programs.settings(*self.chain(count)), "--stop", **options).stderr

    def wait_for_command(self, arena, name, moving):
        def holds():
            truth = arena.truth.get(name)
            return truth is not None and (abs(truth.speed) > 0.05 if moving else truth.speed == truth.turn_rate == 0)

        arena.wait_until(f"{name} {'moving' if moving else 'standing'}", holds)

    def wait_for_words(self, arena, name, words):
        arena.wait_until(words, lambda: words in arena.said(name))

    def test_zero_velocity_on_stale_odometry_on_silence_and_on_exit(self):
        # Bodies would still hear one another, and go on to their places.
        arena = self.arena("robots", "r1", "r2", "r7", settings=(FAR_GOAL, "body=", "dynamics=continuous"))
        for name in ("r1", "r2", "r7"):
            self.wait_for_command(arena, name, moving=True)

        arena.tell_robots("blind r7")
        self.wait_for_command(arena, "r7", moving=False)
        self.wait_for_words(arena, "r7", "no fresh odometry on /r7/odom")
        arena.tell_robots("sight r7")
        self.wait_for_command(arena, "r7", moving=True)

        self.assertEqual(arena.stop("r1", signal.SIGHUP), 130)
        for name in ("r1", "r2", "r7"):
            self.wait_for_command(arena, name, moving=False)
        self.wait_for_words(arena, "r7", "it hears no other robot")
        self.assertAlmostEqual(arena.fastest.speed, 1, delta=0.01)
        self.assertLessEqual(arena.fastest.turn_rate, 3)

    def test_zero_velocity_before_a_suspension_and_on_a_stop_from_the_command_line(self):
        arena = self.arena("robots", "r1", "r2", settings=self.chain(2))
        self.wait_for_command(arena, "r1", moving=True)
        node = arena.processes["r1"]
        node.send_signal(signal.SIGTSTP)
        arena.wait_until("the suspension", lambda: Path(f"/proc/{node.pid}/stat").read_text().split()[2] == "T")
        self.wait_for_command(arena, "r1", moving=False)
        node.send_signal(signal.SIGCONT)
        self.wait_for_command(arena, "r1", moving=True)
        (self.folder / "broken.yaml").write_text("network: [[")
        self.assertIn("stop is confirmed by 2 robots", self.call(BUILD / "bin/lento-ros2", "broken.yaml", "--stop").stderr)
        self.wait_for_command(arena, "r1", moving=False)
        arena.command("--resume")
        self.wait_for_command(arena, "r1", moving=True)

    def test_a_resume_that_a_suspended_node_reads_late_does_not_undo_a_newer_stop(self):
        arena = self.arena("robots", "supervisor", "r1", "r2", "r7")
        self.wait_for_words(arena, "supervisor", "recording")
        for name in ("r1", "r2", "r7"):
            self.wait_for_command(arena, name, moving=True)
        arena.processes["r7"].send_signal(signal.SIGSTOP)
        arena.tell_robots("control resume")
        time.sleep(0.5)
        arena.tell_robots("command stop")
        self.wait_for_command(arena, "r1", moving=False)
        arena.processes["r7"].send_signal(signal.SIGCONT)
        self.wait_for_command(arena, "r7", moving=False)
        for _ in range(60):
            self.assertTrue(arena.all_stand(), arena.truth)
            time.sleep(0.05)
        arena.tell_robots("control resume")
        self.wait_for_command(arena, "r1", moving=True)

    def test_a_waiver_is_judged_by_when_it_was_sent_and_a_command_that_is_not_confirmed_fails(self):
        arena = self.arena("r1", settings=self.chain(1))
        arena.command("--stop")
        arena.command("--waive")
        (self.folder / "backdate").write_text("/lento/control")
        with unittest.mock.patch.dict(os.environ, bad_publish(self, bare_dds=True)), self.assertRaisesRegex(RuntimeError, "not confirmed by r1"):
            arena.command("--waive")

    def test_a_publish_that_fails_or_blocks_neither_ends_nor_stalls_a_node(self):
        arena = self.arena("robots", "r2")
        for fault, warning in [("fail", "publishing failed"), ("block", "publishing is blocked")]:
            with unittest.mock.patch.dict(os.environ, bad_publish(self, bare_dds=True)):
                arena.start("r1")
            self.wait_for_command(arena, "r1", moving=True)
            (self.folder / fault).write_text("/lento/r1/links")
            self.wait_for_words(arena, "r1", f"topic /lento/r1/links: {warning}")
            arena.tell_robots("blind r1")
            self.wait_for_command(arena, "r1", moving=False)
            arena.tell_robots("sight r1")
            self.wait_for_command(arena, "r1", moving=True)
            arena.processes["r1"].send_signal(signal.SIGINT)
            self.wait_for_command(arena, "r1", moving=False)
            (self.folder / fault).unlink()
            self.assertEqual(arena.processes.pop("r1").wait(10), 130)

    def test_a_schedule_whose_publishing_failed_is_sent_later(self):
        arena = self.arena("robots", "r1", "r2", settings=["leaders=[{agents: r1, input: [0, 0]}, {at: 1, agents: r1, input: [500, 0]}]"])
        (self.folder / "fail").write_text("/lento/schedule")
        with unittest.mock.patch.dict(os.environ, bad_publish(self, bare_dds=True)):
            arena.start("supervisor")
        self.wait_for_words(arena, "supervisor", "recording")
        time.sleep(2)
        self.assertLess(arena.truth["r1"].x, 0.5)
        (self.folder / "fail").unlink()
        arena.wait_until("the second phase", lambda: arena.truth["r1"].x > 1)

    def test_a_remap_is_honored_and_what_is_not_is_named(self):
        arena = self.arena("robots", "r1")
        ros = ["-r", "r2/cmd_vel:=/r3/cmd_vel", "-r", "odom:=/x", "-r", "__ns:=/y", "-p", "use_sim_time:=true"]
        arena.start("r2", "--ros-args", *ros, "--", "--set", "ros2.robots.r2.max_turn_rate=0.25")
        arena.wait_until("r2's commands at r3", lambda: "r3" in arena.truth and abs(arena.truth["r3"].turn_rate) == 0.25)
        self.assertEqual(arena.truth["r2"].turn_rate, 0)
        self.assertIn("ignored: '-r', '__ns:=/y', '-p', 'use_sim_time:=true'", arena.said("r2"))
        self.assertIn("/odom:=/x fits no topic", arena.said("r2"))

    def test_cmd_vel_is_for_this_robot_alone(self):
        arena = self.arena()
        arena.start("r2", "--cmd-vel", "/mux/in")
        self.wait_for_words(arena, "r2", "writing /mux/in")

    def add_interface(self):
        """One with multicast, whose other end is in this namespace too."""
        for line in ("link add out type veth peer name far", "link set out addrgenmode none", "address add 10.9.0.1/24 dev out"):
            self.call("ip", *line.split())
        self.addCleanup(self.call, "ip", "link", "delete", "out")
        for end in ("out", "far"):
            self.call("ip", "link", "set", end, "up")

    def test_nodes_that_are_told_to_stay_on_this_machine_send_nothing_out_and_may_be_many(self):
        self.add_interface()

        def packets_from(count, **variables):
            def sent():
                return next(int(line.split()[10]) for line in Path("/proc/net/dev").read_text().splitlines() if "out:" in line)

            before = sent()
            with unittest.mock.patch.dict(os.environ, {"CYCLONEDDS_URI": "", **variables}), self.arena(settings=self.chain(count)) as arena:
                for number in range(count):
                    arena.start(f"r{number + 1}")
                self.assertIn(f"by {count} robot", self.stop_of(count))
            return sent() - before

        self.assertEqual(packets_from(12, ROS_LOCALHOST_ONLY="1"), 0)
        self.assertEqual(packets_from(1, ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", CYCLONEDDS_URI=os.environ["CYCLONEDDS_URI"]), 0)
        self.assertEqual(packets_from(12, ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST"), 0)
        self.assertGreater(packets_from(1), 0)

    def test_a_node_that_discovers_as_jazzy_does_on_localhost_finds_it(self):
        self.add_interface()
        for reach in ("SUBNET", "LOCALHOST"):
            with self.subTest(reach), self.arena(settings=self.chain(1)) as arena:
                with unittest.mock.patch.dict(os.environ, CYCLONEDDS_URI="", ROS_AUTOMATIC_DISCOVERY_RANGE=reach):
                    arena.start("r1")
                jazzy = {**os.environ, "CYCLONEDDS_URI": JAZZY_ON_LOCALHOST}
                self.assertIn("by 1 robot", self.stop_of(1, env=jazzy))

    def test_the_domain_is_0_without_ros_domain_id_whatever_cyclonedds_uri_says(self):
        loopback = os.environ["CYCLONEDDS_URI"]
        with unittest.mock.patch.dict(os.environ, ROS_DOMAIN_ID="", CYCLONEDDS_URI=f"{loopback},<CycloneDDS><Domain id='5'/></CycloneDDS>"):
            self.arena("r1", settings=self.chain(1))
        self.assertIn("by 1 robot", self.stop_of(1, env={**os.environ, "ROS_DOMAIN_ID": "0"}))

    def test_a_missing_topic_and_a_qos_mismatch_are_named(self):
        arena = self.arena("robots", "r2", settings=["ros2.odom_topic=/{robot}/odometry"])
        arena.tell_robots("picky r2")
        self.wait_for_words(arena, "r2", "topic /r2/odometry: it has no publisher of nav_msgs/Odometry")
        self.wait_for_words(arena, "r2", "topic /r2/cmd_vel: a subscriber has a QoS mismatch in durability")

    def test_a_late_leader_gets_the_schedule_though_the_supervisor_is_dead(self):
        settings = ["leaders=[{agents: r1, input: [0, 0]}, {at: 2, agents: r2, input: [-500, 0]}]"]
        arena = self.arena("robots", "supervisor", "r1", "r2", settings=settings)
        self.wait_for_words(arena, "supervisor", "recording")
        arena.tell_robots("command {agents: [ghost]}")
        self.wait_for_words(arena, "supervisor", "'ghost' is not an agent")
        arena.stop("r2", signal.SIGKILL)
        arena.stop("supervisor", signal.SIGKILL)
        arena.start("r2")
        arena.wait_until("r1 behind r2", lambda: arena.truth["r1"].x < -1.5)
        self.lento("report", "run")

    def test_robots_follow_a_path_under_lag(self):
        settings = ["leaders.0={agents: r1, input: [0, 0], path: [{at: 4, input: [2, 0]}]}"]
        arena = self.arena("robots", "supervisor", *(f"r{number}" for number in range(1, 8)), settings=settings)
        arena.wait_for_formation((2, 0))
        self.assertEqual(arena.stop("supervisor", signal.SIGINT), 130)
        self.assertEqual(self.summary("run")["phases"][0]["lag_selected"], 8)
        self.lento("report", "run")

    def test_another_domain_is_not_heard(self):
        arena = self.arena("robots")
        os.environ["ROS_DOMAIN_ID"] = "8"
        self.addCleanup(os.environ.update, ROS_DOMAIN_ID="7")
        arena.start("r2")
        self.wait_for_words(arena, "r2", "topic /r2/odom: it has no publisher")
        time.sleep(1)
        self.assertNotIn("connected", arena.said("r2"))

    def test_a_supervisor_holds_its_folder(self):
        arena = self.arena("supervisor")
        self.wait_until("its folder", lambda: self.text("run/summary.json"))
        rival = [BUILD / "bin/lento-ros2", SCENARIO, "--supervise", "--out", "run", "--force"]
        self.assertIn("another run is writing", self.call(*rival, code=2).stderr)
        self.assertEqual(arena.stop("supervisor", signal.SIGINT), 130)

    def test_bad_arguments_exit_with_2(self):
        node = [BUILD / "bin/lento-ros2", SCENARIO]
        self.assertIn("--supervise", self.call(*node, code=2).stderr)
        self.assertIn("did you mean 'r1'", self.call(*node, "--agent", "R1", "--ros-args", code=2).stderr)
        self.call(*node, "--agent", "r1", code=2, env={**os.environ, "ROS_DOMAIN_ID": "lab"})
        self.call(*node, "--agent", "r1", code=2, env={**os.environ, "ROS_AUTOMATIC_DISCOVERY_RANGE": "OFF"})
        self.assertIn("is no goal", self.call(*node, "--goto", "-1", code=2).stderr)
        self.assertIn("is no remap", self.call(*node, "--agent", "r1", "--ros-args", "-r", "/a=/b", code=2).stderr)

    def test_the_rclcpp_test_sees_the_callers_modules_and_is_skipped_only_without_ros_2(self):
        tests = Path(shutil.copy(BUILD / "tests/CTestTestfile.cmake", self.folder))
        if "rclcpp_test.py" not in tests.read_text():
            self.skipTest("a build with sanitizers has no such test")
        (self.folder / "rclpy.py").write_text("raise ImportError('the stand-in for rclpy')")
        ctest = ("ctest", "--output-on-failure", "-R", "^rclcpp$")
        environment = {**os.environ, "PYTHONPATH": str(self.folder), "AMENT_PREFIX_PATH": ""}
        self.assertIn("Skipped", self.call(*ctest, env=environment).stdout)
        environment["AMENT_PREFIX_PATH"] = str(self.folder)
        self.assertIn("the stand-in for rclpy", self.call(*ctest, env=environment, code=8).stdout)


if __name__ == "__main__":
    enter_own_network()
    signal.signal(signal.SIGHUP, signal.SIG_DFL)  # Under nohup the nodes would ignore it.
    unittest.main()
