"""How lento-ros2 fails safe. The demo covers formation, switching and a killed node."""

import os
import signal
import time
import unittest

from arena import SCENARIO, Arena, enter_own_network
from programs import BUILD, ProgramTest

FAR_GOAL = "leaders.0.input=[500, 0]"


class Fleet(ProgramTest):
    def arena(self, *names, settings=(FAR_GOAL,)):
        arena = self.enterContext(Arena(BUILD / "bin", self.folder, settings))
        for name in names:
            arena.start(name)
        return arena

    def wait_for_command(self, arena, name, moving):
        def holds():
            truth = arena.truth.get(name)
            return truth is not None and (abs(truth.speed) > 0.05 if moving else truth.speed == truth.turn_rate == 0)

        arena.wait_until(f"{name} {'moving' if moving else 'standing'}", holds)

    def wait_for_words(self, arena, name, words):
        arena.wait_until(words, lambda: words in arena.said(name))

    def test_zero_velocity_on_stale_odometry_on_silence_and_on_exit(self):
        arena = self.arena("robots", "r1", "r2", "r7")
        for name in ("r1", "r2", "r7"):
            self.wait_for_command(arena, name, moving=True)

        arena.tell_robots("blind r7")
        self.wait_for_command(arena, "r7", moving=False)
        self.assertTrue(arena.said("r7").rstrip().endswith("no fresh odometry on /r7/odom"))
        arena.tell_robots("sight r7")
        self.wait_for_command(arena, "r7", moving=True)

        self.assertEqual(arena.stop("r1", signal.SIGHUP), 130)
        for name in ("r1", "r2", "r7"):
            self.wait_for_command(arena, name, moving=False)
        self.assertIn("every source is silent", arena.said("r7"))
        self.assertAlmostEqual(arena.fastest.speed, 1, delta=0.01)
        self.assertLessEqual(arena.fastest.turn_rate, 3)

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
        settings = ["selection=lag", "leaders.0={agents: r1, input: [0, 0], path: [{at: 4, input: [2, 0]}]}"]
        arena = self.arena("robots", "supervisor", *(f"r{number}" for number in range(1, 8)), settings=settings)
        arena.wait_for_formation((2, 0))
        self.assertEqual(arena.stop("supervisor", signal.SIGINT), 130)
        self.assertEqual(self.summary("run")["phases"][0]["lag_selected"], 4)
        self.lento("report", "run")

    def test_another_domain_is_not_heard(self):
        arena = self.arena("robots")
        os.environ["ROS_DOMAIN_ID"] = "8"
        self.addCleanup(os.environ.update, ROS_DOMAIN_ID="7")
        arena.start("r2")
        self.wait_for_words(arena, "r2", "topic /r2/odom: it has no publisher")
        time.sleep(1)
        self.assertNotIn("connected", arena.said("r2"))

    def test_bad_arguments_exit_with_2(self):
        node = [BUILD / "bin/lento-ros2", SCENARIO]
        self.assertIn("--supervise", self.call(*node, code=2).stderr)
        self.assertIn("did you mean 'r1'", self.call(*node, "--agent", "R1", "--ros-args", code=2).stderr)
        self.call(*node, "--agent", "r1", code=2, env={**os.environ, "ROS_DOMAIN_ID": "lab"})


if __name__ == "__main__":
    enter_own_network()
    signal.signal(signal.SIGHUP, signal.SIG_DFL)  # Under nohup the nodes would ignore it.
    unittest.main()
