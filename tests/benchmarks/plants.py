"""What a plant costs."""

from typing import Any

from bench import OUT, actors, measure, row, scenario


def plants() -> None:
    car: dict[str, Any] = {"A": [[0, 1, 0], [0, 0, 1], [0, 0, -2]], "B": [[0], [0], [2]]}
    # Under `lag`, a Simulation without plants would come to rest and skip most of its step.
    keys: dict[str, Any] = {"dynamics": "continuous", "selection": "probe", "leaders": [{"agents": [1], "input": [0, 1, 0]}]}
    plain = scenario("plain", "random", 1000, 20, **keys)
    for coupling in ("estimate", "direct"):
        path = scenario(coupling, "random", 1000, 20, plant={**car, "coupling": coupling}, **keys)
        own, other, looped, other_looped = measure(actors(path), actors(plain), ["simulation", path, OUT], ["simulation", plain, OUT])
        result = f"{own.seconds / other.seconds:.2f}× on actors, {looped.seconds / other_looped.seconds:.2f}× in a Simulation"
        row(f"1,000 plants of order 3 under {coupling}, against no plant", result, "at most 3×")
