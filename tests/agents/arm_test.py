"""lento::agents on a robot's processor: cross-compiled for aarch64, and run under qemu-user."""

import os
import subprocess
import unittest

from programs import BUILD, SOURCE, ProgramTest

COMPILER = "aarch64-linux-gnu-g++"
EMULATOR = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"]
ARM_BUILD = BUILD / "aarch64"
HERE = [BUILD / "bin/lento-piped-robot"]
ON_ARM = [*EMULATOR, ARM_BUILD / "bin/lento-piped-robot"]


class Arm(ProgramTest):
    def setUp(self):
        super().setUp()
        self.need_programs(COMPILER, EMULATOR[0])
        system = ["-DCMAKE_SYSTEM_NAME=Linux", "-DCMAKE_SYSTEM_PROCESSOR=aarch64", f"-DCMAKE_CROSSCOMPILING_EMULATOR={';'.join(EMULATOR)}"]
        compilers = [f"-DCMAKE_CXX_COMPILER={COMPILER}", "-DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc"]
        options = ["-DLENTO_RUNTIME=OFF", "-DLENTO_TESTS=ON", "-DLENTO_STRICT=ON"]
        self.call("cmake", "-S", SOURCE, "-B", ARM_BUILD, "-G", "Ninja", *system, *compilers, *options)
        self.call("cmake", "--build", ARM_BUILD, "--parallel", "2", timeout=800)

    def drive(self, leader, follower, rule):
        """Where each ends, and how many messages it took."""
        (to_leader, from_follower), (to_follower, from_leader) = os.pipe(), os.pipe()
        robots = [
            subprocess.Popen([*leader, "0", rule], stdin=to_leader, stdout=from_leader, stderr=subprocess.PIPE),
            subprocess.Popen([*follower, "1", rule], stdin=to_follower, stdout=from_follower, stderr=subprocess.PIPE),
        ]
        for end in (to_leader, from_follower, to_follower, from_leader):
            os.close(end)
        return [float(word) for robot in robots for word in robot.communicate(timeout=60)[1].split()]

    def test_the_tests_of_the_agents_pass(self):
        self.need((ARM_BUILD / "bin/lento-agent-tests").exists(), "doctest")
        self.assertIn("0 tests failed out of 2", self.call("ctest", "--test-dir", ARM_BUILD, "--output-on-failure").stdout)

    def test_messages_pass_both_ways_and_give_what_they_give_on_one_processor(self):
        for rule in ("probe", "lag"):
            alone = self.drive(HERE, HERE, rule)
            self.assertEqual([round(number, 6) for number in alone], [1.5, -0.25, 2000, -0.5, -0.25, 2000])
            for pair in ((HERE, ON_ARM), (ON_ARM, HERE)):
                with self.subTest(rule=rule, pair=pair):
                    self.assertLess(max(abs(a - b) for a, b in zip(self.drive(*pair, rule), alone, strict=True)), 1e-12)


if __name__ == "__main__":
    unittest.main()
