"""What each rule buys, on several kinds of network with equal and with uneven weights."""

import random
from typing import Any

import networkx
from bench import OUT, actors, measure, row, scenario, summary_of

ROUNDS = 1000
BAD_RADIO = {"timing": "free", "faults": {"loss": 0.3, "delay": [0, 5]}}
Links = list[tuple[int, int, float]]


def networks() -> dict[str, Links]:
    shapes = {
        "grid of 196": networkx.grid_2d_graph(14, 14),
        "300 with hubs": networkx.barabasi_albert_graph(300, 2, seed=1),
        "200 by range": networkx.random_geometric_graph(200, 0.15, seed=1),
        "random 300": networkx.random_regular_graph(4, 300, seed=1),
    }
    dice = random.Random(1)
    named = {}
    for name, shape in shapes.items():
        ends = list(networkx.convert_node_labels_to_integers(shape, 1).to_directed().edges)
        named[f"{name}, equal"] = [(source, target, 1.0) for source, target in ends]
        named[f"{name}, uneven"] = [(source, target, dice.lognormvariate(0, 1)) for source, target in ends]
    return named


def by_hop_count(links: Links) -> Links:
    """Those from a source that is fewer links away from the leader."""
    hops = networkx.single_source_shortest_path_length(networkx.DiGraph(link[:2] for link in links), 1)
    return [link for link in links if hops[link[0]] < hops[link[1]]]


def phase_of(links: Links, selection: str, **more: object) -> Any:
    path = scenario("rules", "", 0, ROUNDS, network={"links": links}, initial=0, selection=selection, **more)
    return summary_of(path)["phases"][0]


def rules() -> None:
    for name, links in networks().items():
        contenders = {rule: (links, rule) for rule in ("none", "probe", "lag")} | {"hop count": (by_hop_count(links), "none")}
        phases = {}
        for rule, (offered, selection) in contenders.items():
            phase = phases[rule] = phase_of(offered, selection)
            phase_of(offered, selection, **BAD_RADIO)
            changes = (OUT / "links.csv").read_text().count("\n") - 1
            settling = phase["settling_time"]
            rounds = f"{settling:,.0f}" if settling is not None else f"about {phase['settling_estimate_full']:,.0f}"
            result = f"{rounds} rounds, lag {phase['lag_selected']:,.1f}, {phase['links_kept']:,} links"
            row(f"{name}: {rule}", f"{result}, {changes:,} changes on a bad radio")
        row(f"{name}: the limit", f"{phases['lag']['settling_limit']:.0f} rounds")

    lag, probe = measure(*(actors(scenario(rule, "random", 1000, 1000, selection=rule)) for rule in ("lag", "probe")), repeats=11)
    row("link updates a second, lag against probe, 1,000 agents", f"{lag.rate / probe.rate:.2f}×", "at least 1×")
