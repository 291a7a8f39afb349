"""The paper's leader switching on G7, with selection and without."""

import lento
import matplotlib.pyplot as plt
import networkx as nx

G7 = nx.DiGraph([(1, 2), (1, 7), (2, 1), (2, 3), (3, 4), (3, 5), (4, 1), (4, 6), (5, 3), (6, 1), (6, 3), (6, 5), (7, 6)])
PHASES = [
    {"at": 0, "agents": [1], "input": 0.1},
    {"at": 50, "agents": [6], "input": 0.9},
    {"at": 100, "agents": [2, 7], "input": 0.1},
]

figure, panels = plt.subplots(1, 2, figsize=(10, 3.5), sharey=True, layout="constrained")
for panel, selection in zip(panels, ["none", "probe"]):
    run = lento.run(G7, leaders=PHASES, selection=selection, dynamics="continuous", duration=150)
    panel.plot(run.time, run.states[:, :, 0], label=run.agents)
    panel.set(title=f"selection: {selection}", xlabel="time (s)")
for phase in PHASES:
    entries = lento.eigenvector(G7, phase["agents"], dynamics="continuous")
    print(f"leaders {phase['agents']}:", *(f"{entries[agent]:.4f}" for agent in sorted(G7)))
panels[0].legend(title="agent")
figure.savefig("leader_switching.png")
