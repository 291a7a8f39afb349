"""Simulation, the actors and Controller, against NumPy and against earlier commits."""

import subprocess
import sys
from pathlib import Path

from bench import OUT, SOURCE, actors, measure, row, scenario

BEFORE_SIMULATION = "3c4d3ef"
FIRST_RELEASE = "63bf6eb"


def measure_of(commit: str) -> Path:
    """Builds that commit's lento-measure, once."""
    folder = SOURCE / "build/earlier" / commit
    program = folder / "build/bin/lento-measure"
    if not program.exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.run(["git", "-C", SOURCE, "archive", commit], check=True, capture_output=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        for words in (["-S", ".", "-B", "build", "-G", "Ninja", "-DLENTO_TESTS=ON"], ["--build", "build", "-t", "lento-measure"]):
            subprocess.run(["cmake", *words], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return program


def speed() -> None:
    earlier = measure_of(BEFORE_SIMULATION)
    script = [Path(sys.executable), Path(__file__).with_name("numpy_rules.py")]
    for agents, rounds, repeats in ((1_000, 2000, 7), (10_000, 300, 5), (100_000, 100, 3)):
        for rule in ("probe", "lag"):
            path = scenario("speed", "random", agents, rounds, selection=rule)
            loop, numpy, old_one, two, old_two = measure(
                ["simulation", path, OUT],
                [*script, rule, OUT / "network.csv", rounds],
                [earlier, *actors(path, threads=1)],
                actors(path),
                [earlier, *actors(path)],
                repeats=repeats,
            )
            what = f"{agents:,} agents, {rule}"
            against_old = f"{loop.rate / old_one.rate:.1f}× ({loop.rate / 1e6:.0f} M/s)"
            row(f"{what}: Simulation against one thread of {BEFORE_SIMULATION}", against_old, "at least 4×")
            row(f"{what}: Simulation against NumPy", f"{loop.rate / numpy.rate:.2f}×", "at least 1×" if rule == "lag" else "")
            against_old = f"{two.rate / old_two.rate:.2f}× ({two.rate / 1e6:.1f} M/s)"
            row(f"{what}: the actors against those of {BEFORE_SIMULATION}", against_old, "at least 1.5×")
    step, first = measure(["controller"], [measure_of(FIRST_RELEASE), "controller"], repeats=7)
    result = f"{first.rate / step.rate:.2f}× the time ({1e9 / step.rate:.0f} ns)"
    row(f"a Controller step, with four messages in and one out, against {FIRST_RELEASE}", result, "under 1.2×")
