"""W-MSR (LeBlanc, Zhang, Koutsoukos and Sundaram) as a law of one's own, against one liar."""

import lento
import networkx as nx
import numpy as np

LIARS = 1


def w_msr(me: lento.Me) -> float:
    """The mean of what it hears, without the most extreme above its own state and the most extreme below."""
    own = me.state[0]
    heard = sorted(source.state[0] for source in me.sources)
    trusted = [state for state in heard if state < own][LIARS:] + [state for state in heard if state > own][:-LIARS]
    return float(me.input[0] - own if me.leads else np.mean([own, *trusted]) - own)


# Three leaders in a row outvote one liar, and each of the others hears at least three that are nearer to them.
ring = nx.circulant_graph(20, [1, 2, 3])
faults = {"events": [{"at": 0, "lie": 10, "state": 5}]}
for name, law in (("the paper's law", None), ("W-MSR", w_msr)):
    run = lento.run(ring, leaders=[0, 1, 2], input=1, initial=0, selection="none", law=law, faults=faults, duration=300)
    print(f"under {name}, the greatest error ends as {run.summary['phases'][0]['final_error']:.3f}")
