"""Bodies that learn their places from one leader, beside RVO2's agents, which are told their goals."""

import csv
import json
import math
import statistics
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy
import pyrvo
from bench import OUT, PROGRAMS, SCRATCH, measure, output_of, row

STEP, SPEED, SPACING, RANGE, TOLERANCE = 0.05, 0.5, 0.4, 2.5, 0.05
SEND = {"every": 0.5, "within": 0.01}
Array = numpy.ndarray[Any, Any]


def travelling(leaders: Sequence[object]) -> list[object]:
    """A phase whose input sets off at 0.3 m/s."""
    return [{"agents": leaders, "input": [0, 0], "path": [{"at": 1000, "input": [300, 0]}]}]


@dataclass(frozen=True)
class Task:
    shape: str
    agents: int
    duration: float
    seeds: int
    gap: float = 1

    def file(self, **more: object) -> Path:
        formation = {"shape": self.shape, "gap": self.gap}
        moved: dict[str, object] = {"shuffle": True} if self.shape == "grid" else {"turn": 180}
        keys: dict[str, object] = {
            "network": {"agents": self.agents, "range": RANGE},
            "start": formation | moved | {"jitter": 0.1},
            "formation": formation,
            "leaders": [{"agents": [1], "input": [0, 0]}],
            "body": {"max_acceleration": 1},
            "record": {"states": 0},
        }
        limits: dict[str, object] = {"step": STEP, "max_speed": SPEED, "spacing": SPACING, "tolerance": TOLERANCE, "duration": self.duration}
        path = SCRATCH / "crowd.yaml"
        path.write_text(json.dumps({**keys, **limits, **more}))
        return path

    def states(self, **more: object) -> Array:
        """By time, agent and axis."""
        output_of(PROGRAMS / "lento", "run", self.file(**more), "--out", OUT, "--force", "--no-report")
        return numpy.loadtxt(OUT / "states.csv", delimiter=",", skiprows=1)[:, 2:].reshape(-1, self.agents, 2)

    def starts(self, seed: int) -> Array:
        return numpy.array(self.states(seed=seed, duration=STEP)[0])

    def goals(self) -> Array:
        return numpy.array(self.states(start={"shape": self.shape, "gap": self.gap}, duration=STEP)[0])


@dataclass(frozen=True)
class Rvo2Run:
    formed_at: float
    steps_a_second: float


def run_rvo2(starts: Array, goals: Array, duration: float) -> Rvo2Run:
    """With Lento's horizon and neighbors. It has formed when all are first in place, and only do_step is timed."""
    simulator = pyrvo.RVOSimulator(STEP, RANGE, 10, 1.0, 1.0, SPACING / 2, SPEED)
    agents = [simulator.add_agent(tuple(start)) for start in starts]
    dice = numpy.random.default_rng(1)
    seconds, steps, way = 0.0, 0, goals - starts
    while steps * STEP < duration and numpy.abs(way).max() > TOLERANCE:
        settling_seconds = numpy.maximum(numpy.linalg.norm(way, axis=1, keepdims=True) / SPEED, 3 * STEP)
        for agent, velocity in zip(agents, (way / settling_seconds + dice.normal(0, 1e-4, way.shape)).tolist()):
            simulator.set_agent_pref_velocity(agent, velocity)
        began = time.perf_counter()
        simulator.do_step()
        seconds += time.perf_counter() - began
        steps += 1
        way = goals - [(position.x, position.y) for position in map(simulator.get_agent_position, agents)]
    return Rvo2Run(steps * STEP if numpy.abs(way).max() <= TOLERANCE else math.inf, steps * len(agents) / seconds)


def times_to_form(task: Task) -> list[float]:
    out = SCRATCH / f"{task.shape}-{task.agents}-{task.gap}"
    output_of(PROGRAMS / "lento", "sweep", task.file(), "--seeds", f"1..{task.seeds}", "--out", out)
    cases = csv.DictReader((out / "sweep.csv").read_text().splitlines())
    return [float(case["settling_time"] or math.inf) for case in cases]


def crowds() -> None:
    grids = [Task("grid", 25, 60, 20), Task("grid", 100, 90, 20), Task("grid", 400, 150, 10), Task("grid", 1000, 220, 5)]
    circles = [Task("circle", 8, 60, 20), Task("circle", 50, 120, 20), Task("circle", 250, 320, 5)]
    for task in (*grids, Task("grid", 25, 90, 20, gap=0.7), *circles):
        own, goals = times_to_form(task), task.goals()
        other = [run_rvo2(task.starts(seed + 1), goals, task.duration).formed_at for seed in range(task.seeds)]
        formed = [sum(map(math.isfinite, times)) for times in (own, other)]
        median, other_median = statistics.median(own), statistics.median(other)
        result = f"{formed[0]} and {formed[1]} of {task.seeds} form, in {median:.1f} and {other_median:.1f} s"
        what = f"{task.shape} of {task.agents}, gap {task.gap}: Lento and RVO2"
        row(what, f"{result}: {median / other_median:.2f}×", "95%; at most 1.1×" if task.gap == 1 else "90%")


def steps_against_rvo2(task: Task, starts: Array, goals: Array, repeats: int, **keys: object) -> str:
    own, other = [], []
    for _ in range(repeats):
        (run,) = measure(["simulation", task.file(**keys), OUT], repeats=1)
        own.append(task.agents * task.duration / STEP / run.seconds)
        other.append(run_rvo2(starts, goals, task.duration).steps_a_second)
    rate = statistics.median(own)
    return f"{rate / statistics.median(other):.2f}× ({rate / 1e3:.0f} k/s, {run.peak_bytes / task.agents / 1e3:.1f} kB an agent)"


def crowd_speed() -> None:
    for agents, duration, repeats in ((1_000, 20, 5), (10_000, 5, 3), (100_000, 2, 1)):
        task = Task("grid", agents, duration, 1)
        starts, goals = task.starts(1), task.goals()
        # With a leader in every tenth place, all are on their way at once, as RVO2's are.
        leaders = list(range(1, agents, 10))
        what = f"agent steps a second of {agents:,} bodies in a Simulation, against RVO2"
        result = steps_against_rvo2(task, starts, goals, repeats, leaders=[{"agents": leaders, "input": [0, 0]}])
        row(what, result, "at least 0.5×; linear")
        result = steps_against_rvo2(task, goals, goals + [300, 0], repeats, start={}, leaders=travelling(leaders), timing="free", send=SEND)
        row("the same for a formation that travels with send", result, "at least 1×")


def rooms() -> None:
    """The same walls lie in the crowd's way, and the others far off, or strewn along its route too."""
    task, dice = Task("grid", 1000, 30, 1), numpy.random.default_rng(1)
    leaders = [{"agents": list(range(1, task.agents, 10)), "input": [45, 0]}]

    def walls(count: int, left: float, width: float) -> list[object]:
        ends = dice.uniform((left, -10), (left + width, 42), (count, 2))
        return [{"wall": [end.tolist(), (end + dice.uniform(-0.5, 0.5, 2)).tolist()]} for end in ends]

    near = walls(100, 33, 10)
    maps = {"100": near, "100 and 900 far off": near + walls(900, 200, 90), "1,000": near + walls(900, 43, 90), "no": []}
    files = [task.file(start={}, leaders=leaders, obstacles=some).rename(SCRATCH / f"room-{name}.yaml") for name, some in maps.items()]
    runs = measure(*(["simulation", file, OUT] for file in files))
    for name, run in zip(maps, runs):
        result = f"{run.seconds / runs[0].seconds:.2f}× ({1e6 * run.seconds * STEP / task.duration / task.agents:.1f} µs)"
        row(f"a step of one of 1,000 bodies among {name} wall segments, against 100", result)

    task = Task("grid", 1000, STEP, 1)
    for name, start in (("scattered", None), ("on a line", {"shape": "line"}), ("on a circle", {"shape": "circle"})):
        files = [task.file(start=start, places=places).rename(SCRATCH / f"{places}.yaml") for places in ("nearest", "named")]
        nearest, named = measure(*(["simulation", file, OUT] for file in files))
        row(f"the nearest places of a grid, for 1,000 that start {name}", f"{nearest.seconds - named.seconds:.2f} s", "under 1 s")


def travel() -> None:
    task, speed, start = Task("grid", 100, 65, 1), 0.3, 5
    path = [{"at": start, "input": [0, 0]}, {"at": task.duration, "input": [speed * (task.duration - start), 0]}]
    leaders, goals = [{"agents": [1], "input": [0, 0], "path": path}], task.goals()
    for selection in ("lag", "probe", "none"):
        states = task.states(start={}, leaders=leaders, selection=selection, record={"states": 1})
        states[:, :, 0] -= speed * numpy.maximum(STEP * numpy.arange(len(states)) - start, 0)[:, None]
        errors = numpy.linalg.norm(states - goals, axis=2).max(axis=1)
        row(f"error of 100 bodies that set off at {speed} m/s, under {selection}", f"at worst {errors.max():.2f} m, after a minute {errors[-1]:.3f} m")
