"""Twenty cars follow one that speeds up: under both couplings, with and without selection."""

import lento
import matplotlib.pyplot as plt
import networkx as nx

# Position and speed, with the acceleration as the control.
car = {"A": [[0, 1], [0, 0]], "B": [[0], [1]]}
road = nx.path_graph(20)
places = [[-10 * index, 0] for index in road]

figure, panels = plt.subplots(1, 2, figsize=(9, 3.6), sharey=True, layout="constrained")
for coupling, panel in zip(("estimate", "direct"), panels):
    for selection in ("lag", "none"):
        run = lento.run(
            road, plant=car, coupling=coupling, selection=selection,
            leaders=[0], input=[0, 1], initial=places, offsets=places, duration=100, tolerance=1e-3,
        )
        run.plot("error", ax=panel, axis=0, label=selection)
        phase = run.summary["phases"][0]
        print(coupling, selection, f"peak {phase['peak_error']:.1f}", "settled in", phase["settling_time"])
    panel.set(title=f"coupling: {coupling}", ylabel="greatest error of a position (m)", ylim=(1e-4, 1e2))
figure.savefig("platoon.png")
