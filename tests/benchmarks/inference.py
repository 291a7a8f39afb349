"""At which noise `lento infer` stops being useful."""

import csv

import numpy
import scipy.linalg
from bench import PROGRAMS, SCRATCH, SOURCE, output_of, row

G7 = SOURCE / "scenarios/examples/g7.csv"
SEEDS = 20


def inference() -> None:
    links = [(int(line[0]) - 1, int(line[2]) - 1) for line in G7.read_text().splitlines() if line[0].isdigit()]
    laplacian = numpy.zeros((7, 7))
    laplacian[0, 0] = 1
    for source, target in links:
        laplacian[target, source] -= 1
        laplacian[target, target] += 1
    values, vectors = numpy.linalg.eig(laplacian)
    speeds = abs(vectors[:, values.real.argmin()])
    faster = {(source, target) for source, target in links if speeds[source] > speeds[target]}

    recording, advice = SCRATCH / "recording.csv", SCRATCH / "advice.csv"
    for noise in (1e-4, 1e-3, 3e-3, 1e-2, 3e-2, 1e-1):
        right = wrong = 0
        for seed in range(SEEDS):
            dice = numpy.random.default_rng(seed)
            start = dice.uniform(-1.15, -0.85, 7)
            times = numpy.sort(dice.uniform(0, 40, 400))
            states = [1 + scipy.linalg.expm(-time * laplacian) @ start + dice.normal(0, noise, 7) for time in times]
            numpy.savetxt(recording, numpy.c_[times, states], delimiter=",", header="time,1,2,3,4,5,6,7", comments="")
            output_of(PROGRAMS / "lento", "infer", G7, recording, "--leaders", 1, "--out", advice, "--force")
            lines = csv.DictReader(advice.read_text().splitlines())
            dropped = {(int(line["source"]) - 1, int(line["target"]) - 1) for line in lines if line["keep"] == "0"}
            right += len(dropped & faster)
            wrong += len(dropped - faster)
        row(f"infer on G7, noise {noise:.2%} of the step", f"{right / (SEEDS * len(faster)):.0%} of the faster links dropped, {wrong} slower ones")
