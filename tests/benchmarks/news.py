"""What `send` saves: in runs, among real nodes, and among many nodes without a middleware."""

import json
import math
import statistics
import sys
import time
from pathlib import Path

from bench import PROGRAMS, SCRATCH, SOURCE, output_of, row, summary_of
from crowds import SEND, STEP, Task, travelling

sys.path.append(str(SOURCE / "scenarios/fleet"))
from arena import Arena, enter_own_network  # noqa: E402

FLEET_SEND = {"every": 0.1, "within": 0.01}
SPARING_SEND = {"every": 0.2, "within": 0.01}


def messages_of_bodies() -> None:
    task = Task("grid", 25, 60, 10)
    in_place = {"gap": 1, "jitter": 0.1}
    doings: list[tuple[str, dict[str, object], str]] = [
        ("at rest", {"start": in_place}, "at most 0.15"),
        ("travelling", {"start": in_place, "leaders": travelling([1])}, "at most 0.25"),
        ("in a shuffle", {}, "at most 0.5"),
    ]
    for name, keys, target in doings:
        for loss in (0, 0.2):
            files = (task.file(timing="free", send=SEND, faults={"loss": loss}, seed=seed + 1, **keys) for seed in range(task.seeds))
            shares = [summary_of(file)["messages_sent"] * STEP / task.duration / task.agents for file in files]
            result = f"{statistics.median(shares):.2f}× (at most {max(shares):.2f}×)"
            row(f"messages sent by 25 bodies {name}, at a loss of {loss}", result, "" if loss else target)


def fleet_file(robots: int, send: object, leaders: object) -> Path:
    """The demo's robots on a grid."""
    side = math.ceil(math.sqrt(robots))
    places = {f"r{index + 1}": [index % side, index // side] for index in range(robots)}
    origins = {name: {"origin": {"x": x, "y": y, "yaw": 0}} for name, (x, y) in places.items()}
    keys = {
        "network": {"agents": list(places), "range": 2.5},
        "initial": places,
        "offsets": places,
        "leaders": leaders,
        "body": {"max_acceleration": 1, "delay": 0.2, "pose_error": 0.01},
        "ros2": {"supervised": False, "max_speed": 1, "max_turn_rate": 3, "robots": origins},
    }
    limits = {"step": 0.02, "timing": "live", "max_speed": 1, "spacing": 0.4, "tolerance": 0.05}
    path = SCRATCH / "fleet.yaml"
    path.write_text(json.dumps({**keys, **limits, **({"send": send} if send else {})}))
    return path


def datagrams_sent() -> int:
    names, counts = (line.split() for line in Path("/proc/net/snmp").read_text().splitlines() if line.startswith("Udp:"))
    return int(counts[names.index("OutDatagrams")])


def datagrams_a_second(send: object) -> float:
    """All that there are, with those of discovery, the supervisor, odometry and commands."""
    seconds = 10
    with Arena(PROGRAMS, SCRATCH / "arena", scenario=fleet_file(24, send, travelling(["r1"]))) as arena:
        for name in ("robots", "supervisor", *arena.names):
            arena.start(name)
        arena.wait_until("the start", lambda: "r24" in arena.truth and arena.truth["r24"].x > 4.5, patience=120)
        before, x = datagrams_sent(), arena.truth["r24"].x
        time.sleep(seconds)
        if arena.truth["r24"].x - x < 0.2 * seconds:
            sys.exit("the fleet does not travel")
        return (datagrams_sent() - before) / seconds


def news() -> None:
    messages_of_bodies()
    deliveries_in_the_lab()
    every, *others = json.loads(output_of(sys.executable, __file__))
    for send, quiet in zip((FLEET_SEND, SPARING_SEND), others):
        what = f"datagrams a second among 24 real nodes that travel, by unicast, with every: {send['every']}"
        row(what, f"{quiet / every:.2f}× ({quiet:.0f} against {every:.0f})", "at most 0.25")


def deliveries_in_the_lab() -> None:
    """A formation that goes straight has no news at all, so this one weaves."""
    path = [{"at": at, "input": [0.3 * at, 0.2 * (at % 2)]} for at in range(1, 20)]
    leaders = [{"agents": ["r1"], "input": [0, 0], "path": path}]
    for robots in (25, 100, 400):
        every, quiet = (json.loads(output_of(PROGRAMS / "lento-lab-traffic", fleet_file(robots, send, leaders))) for send in (None, SPARING_SEND))
        result = f"{quiet['news']:.0f} of news and {quiet['to_all']:.0f} to all, against {every['to_all']:.0f} without send"
        row(f"packets a second that each of {robots} weaving nodes gets", result, "only those to all grow")


if __name__ == "__main__":
    enter_own_network()
    print(json.dumps([datagrams_a_second(send) for send in (None, FLEET_SEND, SPARING_SEND)]))
