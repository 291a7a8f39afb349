"""How often and how soon shuffled grids reach their formation, and how fast moving agents run."""

import csv
import math
import statistics

from bench import PROGRAMS, SCRATCH, SOURCE, actors, last_summary, measure, output_of, row, scenario

SEEDS = 20


def times_to_formation(agents: int, selection: str, duration: int) -> list[float]:
    """Infinite for a run that does not get there."""
    out = SCRATCH / f"swarm-{agents}-{selection}"
    keys = [f"network.agents={agents}", f"selection={selection}", f"duration={duration}", "leaders.0.path=[]"]
    changes = [word for key in keys for word in ("--set", key)]
    example = SOURCE / "scenarios/examples/swarm_travels.yaml"
    output_of(PROGRAMS / "lento", "sweep", example, "--seeds", f"1..{SEEDS}", "--out", out, *changes)
    return [float(case["settling_time"] or math.inf) for case in csv.DictReader((out / "sweep.csv").read_text().splitlines())]


def formations() -> None:
    for agents, duration, target in ((25, 60, "all"), (100, 120, "90%")):
        own = times_to_formation(agents, "lag", duration)
        without = statistics.median(times_to_formation(agents, "none", 4 * duration))
        median = statistics.median(own)
        row(f"shuffled grids of {agents} that reach formation in {duration} s", f"{sum(map(math.isfinite, own))} of {SEEDS}", target)
        gain = f"{without / median:.1f}×" if math.isfinite(without) else f"over {4 * duration / median:.1f}×"
        row("their median time, against no selection", f"{median:.1f} s, {gain} sooner", "at least 3×")


def moving() -> None:
    """A grid that sets off along a path, against the same agents on the links that they start with."""
    for side, steps, repeats in ((32, 400, 5), (100, 64, 3), (316, 24, 1)):
        agents, beside = side * side, [(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y]
        links = SCRATCH / "links.txt"
        with open(links, "w") as file:
            for y, x in (divmod(agent, side) for agent in range(agents)):
                near = [(y + dy) * side + x + dx for dx, dy in beside if 0 <= x + dx < side and 0 <= y + dy < side]
                file.writelines(f"{other + 1} {y * side + x + 1}\n" for other in near)
        leaders = [{"agents": list(range(1, agents, 13)), "input": [0, 0], "path": [{"at": 100, "input": [30, 10]}]}]
        common = {"leaders": leaders, "dynamics": "continuous", "step": 0.05, "selection": "lag", "start": {}, "formation": {}}
        limits = {"network": {"agents": agents, "range": 1.55}, "max_speed": 0.5, "spacing": 0.4}
        fixed, swarm = measure(
            actors(scenario("fixed", "", 0, steps / 20, network=str(links), **common)),
            actors(scenario("moving", "", 0, steps / 20, **limits, **common)),
            repeats=repeats,
        )
        rate = last_summary()["links"] * steps / swarm.seconds
        result = f"{rate / fixed.rate:.2f}× ({rate / 1e6:.1f} M/s), {swarm.peak_bytes / agents / 1e3:.1f} kB an agent"
        row(f"link updates a second of {agents:,} moving agents, against fixed links", result, "at least 0.5×; linear")
