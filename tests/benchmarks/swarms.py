"""How fast points that move run."""

from bench import SCRATCH, actors, last_summary, measure, row, scenario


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
