"""Each group prints rows of a Markdown table. Speeds are ratios of programs that take turns in the same run."""

import random
import resource
import statistics
import sys
import time
from collections.abc import Callable

import networkx
from bench import SCRATCH, Words, actors, last_summary, measure, row, scenario, summary_of
from buildings import buildings
from crowds import crowd_speed, crowds, rooms, travel
from from_python import python
from inference import inference
from news import news
from plants import plants
from resting import resting
from rules import rules
from speed import speed
from swarms import moving
from together import offices, turns


def scale() -> None:
    for agents, rounds, repeats in ((1_000, 2000, 11), (10_000, 200, 5), (100_000, 48, 3)):
        path = scenario("scale", "random", agents, rounds)
        contenders: list[Words] = [actors(path), actors(path, threads=1), ["bare", path, 2], ["eigen", path]]
        two, one, bare, eigen = measure(*contenders, repeats=repeats)
        size = f"{agents:,} agents"
        row(f"{size}, against bare CAF actors", f"{two.rate / bare.rate:.2f}× ({two.rate / 1e6:.1f} M/s)", "at least 0.8×")
        row(f"{size}, against an Eigen loop", f"1/{eigen.rate / two.rate:.0f}")
        row(f"{size}, two threads against one", f"{two.rate / one.rate:.2f}×", "at least 1.5×")

    quiet, every = (scenario(f"record{n}", "random", 10_000, 200, record={"states": n}) for n in (0, 1))
    without, recording = measure(actors(quiet), actors(every))
    row("recording every state of 10,000 agents", f"{recording.seconds / without.seconds:.2f}× the time", "at most 1.3×")

    grid = scenario("grid", "grid", 100_000, 96)
    threads, processes = measure(actors(grid), actors(grid, threads=1, processes=2))
    row("two processes against two threads, 100,000-agent grid", f"{processes.rate / threads.rate:.2f}×", "at least 0.7×")


def million() -> None:
    small, long, large = (
        measure(actors(scenario("million", "random", agents, rounds)), repeats=1)[0]
        for agents, rounds in ((100_000, 72), (100_000, 288), (1_000_000, 72))
    )
    settled = last_summary()["phases"][0]["settling_time"]
    (base,) = measure(actors(scenario("base", "random", 10, 72)), repeats=1)
    network = {"generate": {"kind": "random", "agents": 100_000, "degree": 16}}
    (dense,) = measure(actors(scenario("dense", "random", 100_000, 32, network=network)), repeats=1)
    each = (small.peak_bytes - base.peak_bytes) / 1e5 / 1e3
    row("peak memory, 100,000 agents", f"{small.peak_bytes / 1e6:.0f} MB: {each:.2f} kB an agent above an idle process", "at most 3 kB")
    row("the same for four times the duration", f"{long.peak_bytes / small.peak_bytes:.2f}×", "flat")
    row("the same at degree 16", f"{(dense.peak_bytes - small.peak_bytes) / 12e5:.0f} bytes for each further link")
    leaders = [{"agents": [1, 2], "input": [1, 1], "inputs": {"2": [0, 0]}}]
    brief, lasting = (
        measure(actors(scenario("camps", "random", 20_000, rounds, leaders=leaders)), repeats=1)[0] for rounds in (100, 400)
    )
    row("four times the duration, with leaders that disagree", f"{lasting.peak_bytes / brief.peak_bytes:.2f}× the memory", "flat")
    row("a million agents", f"settle in {settled:.0f} rounds, in {large.peak_bytes / 1e9:.2f} GB", "settle, under 4 GB")
    row("their time per link update, against 100,000", f"{small.rate / large.rate:.2f}× ({large.rate / 1e6:.1f} M/s)", "at most 2×")


def settling(kind: str, agents: int, **more: object) -> float:
    phase = summary_of(scenario("faults", kind, agents, 2500, timing="free", **more))["phases"][0]
    return float(phase["settling_time"])


def faults() -> None:
    radio = {"loss": 0.3, "delay": [0, 5]}
    for kind, agents in (("random", 500), ("geometric", 200), ("grid", 225)):
        probe, exact = (
            [settling(kind, agents, selection=selection, seed=seed, faults=radio) for seed in range(1, 6)]
            for selection in ("probe", "eigenvector")
        )
        ratios = [one / other for one, other in zip(probe, exact)]
        result = f"{statistics.mean(ratios):.2f}× (worst of 5 seeds {max(ratios):.2f}×)"
        row(f"bad radio, {agents} agents, {kind}: probe against eigenvector", result, "at most 1.3×")

    # Agent 2 is next to the leader, so nearly everyone depends on it when it crashes.
    crash, timeout = 5, 30
    for kind, agents, degree in (("ring", 50, 2), ("grid", 225, 4)):
        network = {"generate": {"kind": kind, "agents": agents, "degree": degree}}
        fresh = settling(kind, agents, network=network, timeout=1, faults={"events": [{"at": 0, "crash": 2}]})
        taken = settling(kind, agents, network=network, timeout=timeout, faults={"events": [{"at": crash, "crash": 2}]}) - crash
        result = f"{taken:.0f} rounds: {taken / (timeout + fresh):.2f}× a timeout ({timeout}) and a fresh start ({fresh:.0f})"
        row(f"recovery from a crash, {agents} agents, {kind}", result, "about 1×")

    for agents in (1000, 10):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        live = summary_of(scenario("live", "random", agents, 500, timing="live", period=0.02))["live"]
        load = (sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before) / 10
        result = f"p99 lateness {live['lateness_p99_seconds'] / 0.02:.3f} of a period, {live['overruns']} overruns, {load:.0%} of a core"
        row(f"{agents:,} live agents at 50 Hz for 10 s", result, "under 0.25")


def files() -> None:
    paths = [SCRATCH / f"{links}.txt" for links in (1_000_000, 3_000_000, 10_000_000)]
    dice = random.Random(1)
    for path in paths:
        agents = int(path.stem) // 4
        with open(path, "w") as file:
            file.writelines(f"{dice.randrange(agents)} {dice.randrange(agents)} {dice.random():.4f}\n" for _ in range(4 * agents))
    results = measure(*(["read", path] for path in paths))
    for path, result in zip(paths, results):
        start = time.perf_counter()
        graph = networkx.read_edgelist(path, create_using=networkx.DiGraph, data=[("weight", float)])
        seconds = time.perf_counter() - start
        del graph
        each = f"{1e9 / result.rate:.0f} ns and {result.peak_bytes / result.work:.0f} bytes a link"
        row(f"reading {int(path.stem):,} links", f"{each}; {seconds / result.seconds:.0f}× NetworkX", "linear; at least 10×")


GROUPS: dict[str, Callable[[], None]] = {
    "scale": scale,
    "speed": speed,
    "million": million,
    "rules": rules,
    "crowds": crowds,
    "crowd-speed": crowd_speed,
    "rooms": rooms,
    "buildings": buildings,
    "turns": turns,
    "offices": offices,
    "travel": travel,
    "moving": moving,
    "plants": plants,
    "faults": faults,
    "files": files,
    "python": python,
    "news": news,
    "resting": resting,
    "infer": inference,
}

if __name__ == "__main__":
    chosen = sys.argv[1:] or list(GROUPS)
    if set(chosen) - set(GROUPS):
        sys.exit(f"name some of these groups: {' '.join(GROUPS)}")
    print("| measure | result | target |\n|---|---|---|")
    for group in chosen:
        GROUPS[group]()
