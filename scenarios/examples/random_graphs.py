"""How long three rules take to settle, over 200 random graphs."""

from typing import Any

import lento
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np


def small_world(seed: int) -> Any:
    graph, dice = nx.connected_watts_strogatz_graph(40, 4, 0.2, seed=seed), np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {edge: dice.lognormal() for edge in graph.edges}, "weight")
    return graph


rules = ["none", "probe", "lag"]
table = lento.sweep(small_world, {"selection": rules}, seeds=200, leaders=[0], duration="settled")
times = [table[table.selection == rule].settling_time for rule in rules]
print(*(f"{rule} {one.median():.0f}" for rule, one in zip(rules, times)))

plt.boxplot(times)
plt.gca().set(xticklabels=rules, yscale="log", xlabel="selection", ylabel="rounds to settle")
plt.savefig("random_graphs.png")
