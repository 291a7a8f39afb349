"""numpy_rules.py RULE NETWORK_CSV ROUNDS: what a researcher would write for probe or lag, with no faults and no log."""

import json
import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

Array = Any  # Debian's NumPy is too old for exact shapes.


class Network:
    """The first agent leads, in the discrete model."""

    def __init__(self, source: Array, target: Array, weight: Array) -> None:
        self.source, self.target, self.weight = source, target, weight
        self.agents = int(max(source.max(), target.max())) + 1
        self.gain = np.zeros(self.agents)
        self.gain[0] = 1

    def total(self, by_link: Array) -> Array:
        return np.bincount(self.target, by_link, self.agents)

    def step(self, states: Array, kept: Array) -> Array:
        return (states + self.total(kept * states[self.source]) + self.gain) / (1 + self.total(kept) + self.gain)


def probe(net: Network) -> Iterator[Array]:
    """Each round's kept weights."""
    lead = np.zeros(net.agents)
    pull = 1 + net.total(net.weight) + net.gain
    while True:
        own = lead[net.target]
        behind = own - lead[net.source]
        yield net.weight * ((behind < -1e-9) | (own == 0))
        lead = lead - np.log1p((net.total(net.weight * np.expm1(behind)) - net.gain) / pull)


def lag(net: Network) -> Iterator[Array]:
    """One of Newton's steps a round, from the last round's lag."""
    unknown = 1e300
    lags = np.full(net.agents, unknown)
    while True:
        through = lags[net.source] + 1
        own = lags[net.target]
        kept = net.weight * (through < own)
        pull = net.total(kept) + net.gain
        np.divide(1 + net.gain + net.total(kept * through), pull, out=lags, where=pull > 0)
        yield np.where(own == unknown, net.weight, kept)


def main(rule: str, path: str, rounds: int) -> None:
    table = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1, 2))
    net = Network(table[:, 0].astype(np.intp) - 1, table[:, 1].astype(np.intp) - 1, table[:, 2].copy())
    states = np.random.default_rng(1).random(net.agents)
    start = time.perf_counter()
    for _, kept in zip(range(rounds), {"probe": probe, "lag": lag}[rule](net)):
        states = net.step(states, kept)
    seconds = time.perf_counter() - start
    if np.abs(states - 1).mean() > 0.1:
        sys.exit("the script's agents do not follow the leader")
    print(json.dumps({"seconds": seconds, "work": rounds * len(net.weight), "peak_bytes": 0}))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
