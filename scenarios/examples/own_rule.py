"""A rule of one's own against probe, lag, and the limit that no choice of links can beat."""

import lento
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np


def fewest_hops(me: lento.Me) -> list[lento.Source]:
    known = [source.value for source in me.sources if source.value > 0]
    me.value = 1 if me.leads else 1 + min(known) if known else 0
    return [source for source in me.sources if 0 < source.value < me.value]


grid, dice = nx.grid_2d_graph(10, 10), np.random.default_rng(1)
nx.set_edge_attributes(grid, {edge: dice.lognormal() for edge in grid.edges}, "weight")
for name, rule in [("fewest hops", fewest_hops), ("probe", "probe"), ("lag", "lag")]:
    run = lento.run(grid, leaders=[(0, 0)], input=1, initial=0, selection=rule, duration=200)
    plt.semilogy(run.time, abs(run.states - 1).max(axis=(1, 2)), label=name)
    print(name, run.summary["phases"][0]["settling_time"])
plt.plot(run.summary["phases"][0]["settling_limit"], 1e-6, "k*", label="limit")
plt.gca().set(xlabel="round", ylabel="greatest error", ylim=(1e-8, 2))
plt.legend()
plt.savefig("own_rule.png")
