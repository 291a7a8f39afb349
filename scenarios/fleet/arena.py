"""Simulated robots and their lento-ros2 nodes, in a network namespace that DDS cannot leave."""

from __future__ import annotations

import math
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import yaml

SCENARIO = Path(__file__).with_name("fleet.yaml")
NO_NAMESPACE = 77  # The exit code that tells ctest of a test that could not run.
TAKE_STAMPED = ("r1", "r4", "r6")  # The other bases take a plain Twist.
CYCLONE_ON_LOOPBACK = (
    "<General><Interfaces><NetworkInterface name='lo'/></Interfaces><AllowMulticast>false</AllowMulticast></General>"
    "<Discovery><ParticipantIndex>auto</ParticipantIndex><MaxAutoParticipantIndex>39</MaxAutoParticipantIndex>"
    "<Peers><Peer address='127.0.0.1'/></Peers></Discovery>"
)


def enter_own_network() -> None:
    """Starts this program again in a new network namespace that has only loopback."""
    namespace = os.readlink("/proc/self/ns/net")
    if os.environ.setdefault("LENTO_OUTER_NETWORK", namespace) == namespace:
        as_root = [] if os.geteuid() == 0 else ["--map-root-user"]
        unshare = ["unshare", "--net", *as_root]
        if not shutil.which("ip") or subprocess.run([*unshare, "true"], check=False).returncode != 0:
            print("No network namespace can be made here. It takes iproute2, and root or user namespaces.")
            sys.exit(NO_NAMESPACE)
        sys.stdout.flush()
        os.execvp("unshare", [*unshare, sys.executable, *sys.orig_argv[1:]])
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    os.environ.update(CYCLONEDDS_URI=CYCLONE_ON_LOOPBACK, ROS_DOMAIN_ID="7")
    for name in ("ROS_LOCALHOST_ONLY", "ROS_AUTOMATIC_DISCOVERY_RANGE", "ROS_STATIC_PEERS"):
        os.environ.pop(name, None)


@dataclass(frozen=True)
class Truth:
    """Where the simulator has a robot, and the last command that it got."""

    x: float
    y: float
    yaw: float
    speed: float
    turn_rate: float


class Arena:
    """Ends every process that it started when its `with` block ends."""

    def __init__(self, programs: Path, folder: Path, settings: Iterable[str] = (), scenario: Path = SCENARIO) -> None:
        self.scenario = yaml.safe_load(scenario.read_text())
        self.names: list[str] = list(self.scenario["ros2"]["robots"])
        self.folder = folder
        self.truth: dict[str, Truth] = {}
        self.fastest = Truth(0, 0, 0, 0, 0)
        self.closest = math.inf
        self.least_gap = math.inf  # To an obstacle, if the robots have lasers.
        self.processes: dict[str, subprocess.Popen[str]] = {}
        self._programs = programs
        self._scenario_file = scenario
        self._settings = [word for setting in settings for word in ("--set", setting)]
        folder.mkdir(parents=True, exist_ok=True)

    def __enter__(self) -> Arena:
        return self

    def __exit__(self, *_: object) -> None:
        for name in list(self.processes):
            self.stop(name, signal.SIGKILL)

    def start(self, name: str, *arguments: str) -> None:
        """Starts "robots", "supervisor", or the node of the robot with that name."""
        command = [str(self._programs / "lento-ros2"), str(self._scenario_file), *self._settings]
        if name == "robots":
            origins = {robot: settings["origin"] for robot, settings in self.scenario["ros2"]["robots"].items()}
            command = [str(self._programs / "lento-fleet-robots")]
            for robot, origin in origins.items():
                kind = "TwistStamped" if robot in TAKE_STAMPED else "Twist"
                command.append(f"{robot} {origin['x']} {origin['y']} {origin['yaw']} {kind}")
            if "scan_topic" in self.scenario["ros2"]:
                command += ["--room", str(self._scenario_file)]
        elif name == "supervisor":
            command += ["--supervise", "--out", str(self.folder / "run"), "--force"]
        else:
            command += ["--agent", name]
        with open(self.folder / f"{name}.log", "a") as log:
            output = subprocess.PIPE if name == "robots" else log.fileno()
            process = subprocess.Popen([*command, *arguments], stdin=subprocess.PIPE, stdout=output, stderr=log, text=True)
        self.processes[name] = process
        if process.stdout:
            threading.Thread(target=self._watch, args=[process.stdout], daemon=True).start()

    def stop(self, name: str, how: signal.Signals) -> int:
        process = self.processes.pop(name)
        process.send_signal(how)
        return process.wait(timeout=10)

    def command(self, *arguments: str) -> None:
        """Runs one such as --start to its end. Raises RuntimeError if it fails."""
        command = [str(self._programs / "lento-ros2"), str(self._scenario_file), *self._settings, *arguments]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise RuntimeError(f"{' '.join(arguments)} failed:\n{done.stderr}")

    def tell_robots(self, line: str) -> None:
        print(line, file=self.processes["robots"].stdin, flush=True)

    def said(self, name: str) -> str:
        return (self.folder / f"{name}.log").read_text()

    def error(self, name: str, goal: tuple[float, float]) -> float:
        """How far a robot truly is from its place in the formation at `goal`."""
        if name not in self.truth:
            return math.inf
        offset = self.scenario["offsets"].get(name, [0, 0])
        return math.dist((self.truth[name].x, self.truth[name].y), (goal[0] + offset[0], goal[1] + offset[1]))

    def all_stand(self) -> bool:
        return all(truth.speed == truth.turn_rate == 0 for truth in list(self.truth.values()))

    def wait_until(self, what: str, holds: Callable[[], bool], patience: float = 60) -> float:
        """Returns the seconds that it took."""
        start = time.monotonic()
        while not holds():
            for name, process in self.processes.items():
                if process.poll() is not None:
                    raise RuntimeError(f"{name} ended while waiting for {what}:\n{self.said(name)}")
            if time.monotonic() - start > patience:
                raise TimeoutError(f"{what} did not come within {patience} s; the logs are in {self.folder}")
            time.sleep(0.05)
        return time.monotonic() - start

    def wait_for_formation(self, goal: tuple[float, float], without: str = "", patience: float = 60) -> float:
        names = [name for name in self.names if name != without]
        tolerance = self.scenario["tolerance"]
        return self.wait_until(
            f"the formation at {goal}", lambda: all(self.error(name, goal) < tolerance for name in names), patience
        )

    def _watch(self, lines: Iterable[str]) -> None:
        for line in lines:
            name, *numbers = line.split()
            if name == "closest":
                self.closest = float(numbers[0])
            elif name == "gap":
                self.least_gap = float(numbers[0])
            elif name in self.names:
                now = self.truth[name] = Truth(*map(float, numbers))
                speed, turn_rate = self.fastest.speed, self.fastest.turn_rate
                self.fastest = Truth(0, 0, 0, max(speed, abs(now.speed)), max(turn_rate, abs(now.turn_rate)))
