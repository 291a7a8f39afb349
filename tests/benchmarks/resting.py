"""A Simulation whose selection has come to rest, and a sweep, against what a researcher would write."""

import functools
import statistics
import time
import warnings
from collections.abc import Callable, Iterator

import lento
import networkx
import numpy
import numpy_rules
import scipy.sparse
from bench import row
from numpy_rules import Array, Network

TOLERANCE = 1e-6
SWEPT_ROUNDS = 300


def cpu_seconds(*contenders: Callable[[], object], repeats: int) -> list[float]:
    """The median of each. They take turns, so that a slow spell of the machine hits all alike."""

    def seconds_of(work: Callable[[], object]) -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    turns = [list(map(seconds_of, contenders)) for _ in range(repeats)]
    return [statistics.median(times) for times in zip(*turns)]


def links_of(graph: "networkx.DiGraph[int]") -> Network:
    source, target = numpy.array(graph.edges, dtype=numpy.intp).T
    return Network(source.copy(), target.copy(), numpy.ones(len(source)))


def random_graph(agents: int, seed: int) -> "networkx.DiGraph[int]":
    """A ring, so that agent 0 reaches all, and three more links for each agent."""
    graph = networkx.DiGraph(networkx.gnm_random_graph(agents, 3 * agents, seed=seed, directed=True))
    networkx.add_cycle(graph, range(agents))
    return graph


def select_once(net: Network, rule: str) -> Array:
    """The weights that are kept once they have not changed for as many rounds again."""
    kept, changed_in = net.weight, 0
    for round_number, newer in enumerate(numpy_rules.lag(net) if rule == "lag" else ()):
        changed_in = changed_in if numpy.array_equal(newer, kept) else round_number
        kept = newer
        if round_number > 2 * changed_in + 2:
            break
    return kept


def multiply(net: Network, rule: str, rounds: int) -> Array:
    kept = select_once(net, rule)
    scale = 1 / (1 + net.total(kept) + net.gain)
    links = scipy.sparse.csr_matrix((kept, (net.target, net.source)), shape=(net.agents, net.agents))
    matrix = scipy.sparse.csr_matrix(scipy.sparse.diags(scale) @ (links + scipy.sparse.identity(net.agents)))
    matrix.eliminate_zeros()
    states, pull = numpy.random.default_rng(1).random(net.agents), scale * net.gain
    for _ in range(rounds):
        states = matrix @ states + pull
    return states


def simulate(net: Network, rule: str, rounds: int) -> None:
    matrix = scipy.sparse.csr_matrix((net.weight, (net.source, net.target)))
    simulation = lento.Simulation(matrix, rows="sources", leaders=[0], selection=rule)
    simulation.step(rounds)


def kept_weights(net: Network, rule: str) -> Iterator[Array]:
    while rule == "none":
        yield net.weight
    yield from {"probe": numpy_rules.probe, "lag": numpy_rules.lag}[rule](net)


def sweep_in_numpy(graphs: list["networkx.DiGraph[int]"], rules: list[str], rounds: int) -> list[int]:
    """For each case, the last round in which an agent was not settled."""
    found = []
    for net in map(links_of, graphs):
        for rule in rules:
            states, last = numpy.random.default_rng(1).random(net.agents), 0
            for round_number, kept in zip(range(rounds), kept_weights(net, rule)):
                states = net.step(states, kept)
                last = round_number if numpy.abs(states - 1).max() > TOLERANCE else last
            found.append(last)
    return found


def resting() -> None:
    warnings.simplefilter("ignore", lento.Note)
    rounds = 50_000
    for agents in (100, 1_000, 10_000):
        net = links_of(random_graph(agents, 1))
        for rule in ("none", "lag"):
            own, other = cpu_seconds(*(functools.partial(run, net, rule, rounds) for run in (simulate, multiply)), repeats=3)
            what = f"a Simulation of {agents:,} agents for {rounds:,} rounds under {rule}, against SciPy"
            row(what, f"{other / own:.2f}× ({1e6 * own / rounds:.1f} µs a round)", "at least 1×")

    sizes = numpy.random.default_rng(1).integers(50, 501, 200)
    graphs = [random_graph(int(agents), seed) for seed, agents in enumerate(sizes)]
    for rules in (["none", "lag", "probe"], ["none"], ["lag"], ["probe"]):
        sweep = functools.partial(lento.sweep, graphs, {"selection": rules}, leaders=[0], duration=SWEPT_ROUNDS, progress=False)
        own, other = cpu_seconds(sweep, functools.partial(sweep_in_numpy, graphs, rules, SWEPT_ROUNDS), repeats=3)
        what = f"a sweep over 200 graphs of 50 to 500 agents under {', '.join(rules)}, against NumPy"
        row(what, f"{other / own:.2f}× ({own:.1f} s of CPU)", "at least 1×" if len(rules) > 1 else "")
