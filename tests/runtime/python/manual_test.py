"""The manual's code, the examples, and what installing says."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import lento
import pytest
from programs import EXAMPLES, SOURCE, code_blocks


@pytest.mark.parametrize(("page", "end"), [("python.md", "[5. 2.]\n[3. 0.]\n"), ("../README.md", "edges\n")])
def test_the_code_of_a_page_runs(page, end, capsys):
    exec("\n".join(code_blocks(page, "python")), {})
    assert capsys.readouterr().out.endswith(end)


def test_the_leader_switching_has_the_papers_eigenvector(capsys):
    runpy.run_path(str(EXAMPLES / "leader_switching.py"))
    assert "[6]: 0.3836 0.4256 0.3625 0.4021 0.3407 0.2853 0.4256" in capsys.readouterr().out
    assert Path("leader_switching.png").exists()


def test_lag_settles_before_the_examples_own_rule(capsys):
    runpy.run_path(str(EXAMPLES / "own_rule.py"))
    hops, _, lag = (float(line.split()[-1]) for line in capsys.readouterr().out.splitlines())
    assert lag < hops
    assert Path("own_rule.png").exists()


def test_the_platoon_settles_only_with_selection_and_is_warned_of_its_peak(capsys):
    with pytest.warns(lento.Note, match="errors grow along the chain"):
        runpy.run_path(str(EXAMPLES / "platoon.py"))
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert [row[-1] == "None" for row in rows] == [False, True, False, True]
    assert float(rows[0][3]) < 20  # Estimates trail by a second for each car, at 1 m/s.
    assert Path("platoon.png").exists()


def test_every_random_graph_settles_and_soonest_under_lag(capsys):
    table = runpy.run_path(str(EXAMPLES / "random_graphs.py"))["table"]
    none, probe, lag = map(float, capsys.readouterr().out.split()[1::2])
    assert none > probe > lag
    assert table.settling_time.count() == 600
    assert Path("random_graphs.png").exists()


def test_w_msr_withstands_the_liar_that_the_papers_law_follows(capsys):
    runpy.run_path(str(EXAMPLES / "against_a_liar.py"))
    paper, own = (float(line.split()[-1]) for line in capsys.readouterr().out.splitlines())
    assert paper > 1
    assert own == 0


def test_the_package_holds_the_command():
    words = [sys.executable, "-c", "import lento.command; lento.command.main()", "--version"]
    assert subprocess.run(words, check=True, capture_output=True, text=True).stdout == f"lento {lento.__version__}\n"


def test_a_failed_install_names_every_package_of_the_build():
    needed = re.search(r"build_packages=\((.*?)\)", (SOURCE / ".ci/common.sh").read_text(), re.DOTALL)[1].split()
    assert set(needed) <= set((SOURCE / "pyproject.toml").read_text().split())
