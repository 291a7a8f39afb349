"""The Python package against the same runs from C++."""

import functools
import statistics
import time
import warnings
from collections.abc import Callable

import lento
import numpy
import scipy.sparse
from bench import OUT, actors, measure, row, scenario


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def keep_all(me: lento.Me) -> list[lento.Source]:
    return me.sources


def python() -> None:
    warnings.simplefilter("ignore", lento.Note)
    for agents, rounds in ((1_000, 4000), (10_000, 400)):
        path = scenario("python", "random", agents, rounds, selection="lag")
        run = functools.partial(lento.run, path, out=OUT, force=True, threads=2)
        turns = [(seconds_of(run), seconds_of(functools.partial(measure, actors(path), repeats=1))) for _ in range(7)]
        own, other = (statistics.median(times) for times in zip(*turns))
        row(f"lento.run of {agents:,} agents, against a program in C++", f"{own / other:.2f}× the time", "at most 1.1×")

    agents, links = 250_000, 1_000_000
    dice = numpy.random.default_rng(1)
    matrix = scipy.sparse.csr_matrix((dice.random(links), dice.integers(agents, size=(2, links))), shape=(agents, agents))
    seconds = statistics.median(seconds_of(lambda: lento.networks.from_matrix(matrix, "sources")) for _ in range(3))
    row("converting a SciPy matrix of a million links", f"{seconds:.2f} s", "under 1 s")

    agents, rounds = 1_000, 200
    path = scenario("python", "random", agents, rounds)
    rules: list[object] = [keep_all, "probe"]  # Neither comes to rest.
    own, other = (seconds_of(functools.partial(lento.Simulation(path, selection=rule).step, rounds)) for rule in rules)
    row("a step of an agent with 4 sources, under a rule in Python", f"{1e6 * own / agents / rounds:.1f} µs: {own / other:.0f}× probe")
