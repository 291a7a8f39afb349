"""A command replaces only the kind of file that it writes, and only one that Lento wrote."""

import shutil
import signal
import unittest

from programs import BUILD, EXAMPLES, G7, LENTO, ProgramTest, rows, settings

LOGS = "states.csv estimates.csv offsets.csv input.csv links.csv tempo.csv events.jsonl network.csv scenario.yaml summary.json".split()
EXPORTS = {"mcap": "run.mcap", "wide-csv": "states-wide.csv", "graphml": "selected.graphml", "dot": "selected.dot"}


class OwnershipTest(ProgramTest):
    def write(self, name, text="mine\n"):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)

    def contents(self, folder="."):
        root = self.folder / folder
        return {str(path.relative_to(root)): path.is_file() and path.read_bytes() for path in root.rglob("*")}

    def assert_refused(self, named, *words, program=LENTO):
        """The error names the file, and nothing has changed."""
        before = self.contents()
        self.assertIn(named, self.call(program, *words, code=2).stderr)
        self.assertEqual(self.contents(), before)


class Runs(OwnershipTest):
    def test_force_takes_no_name_from_a_file_of_the_user(self):
        for name in [*LOGS, "report.html"]:
            with self.subTest(name):
                self.write(f"in-{name}/{name}")
                self.assert_refused(name, "run", *G7, "--out", f"in-{name}", "--force")
        self.assert_refused("links.csv", "--out", "in-links.csv", "--force", program=BUILD / "bin/lento-path3")

    def test_a_recording_that_looks_like_a_log_is_none_without_a_summary(self):
        self.write("out/states.csv", "time,agent,x0\n0,1,2\n")
        self.assert_refused("states.csv", "run", *G7, "--out", "out", "--force")
        self.write("out/summary.json", '{"format": 1, "status": "mine"}')
        self.assert_refused("states.csv", "run", *G7, "--out", "out", "--force")

    def test_a_file_that_took_the_place_of_a_log_stays(self):
        self.lento("run", *G7, "--out", "out")
        shutil.copy(G7[0], self.folder / "out/links.csv")
        self.assert_refused("links.csv", "run", "out/links.csv", "--leaders", 1, "--out", "out", "--force")

    def test_force_leaves_nothing_of_the_earlier_run_and_all_that_is_the_users(self):
        path = ",".join(f"{{at: {at}, input: {at % 2}}}" for at in range(1, 30))
        earlier = {
            "path": [*G7, *settings("network={generate: {kind: geometric, agents: 30}}", f"leaders.0.path=[{path}]")],
            "schedule": [*G7, *settings("network={schedule: [{at: 0, links: [[1, 2]]}]}")],
            "map": [EXAMPLES / "across_a_floor.yaml", *settings("duration=2", "places=nearest")],
        }
        own = {name: "mine\n" for name in ("notes.txt", "report.html.part", "figures/network-mine.svg", "maps/floor.pgm", "paths/tour.csv")}
        for folder in ("fresh", *earlier):
            if folder in earlier:
                self.lento("run", *earlier[folder], "--out", folder)
                self.lento("report", folder, folder)
                for form in EXPORTS:
                    self.lento("export", folder, "--to", form)
            for name, text in own.items():
                self.write(f"{folder}/{name}", text)
            self.lento("run", *G7, "--out", folder, "--force", "--no-report")
            self.assertEqual(self.contents(folder), self.contents("fresh"), folder)
        self.assertEqual({name: self.text(f"fresh/{name}") for name in own}, own)

    def test_positions_of_the_user_outlast_runs_in_their_folder(self):
        self.write("out/positions.csv", "agent,x,y\n1,0,0\n")
        for _ in range(2):
            self.lento("run", *G7, "--out", "out", "--force")
        self.assert_refused("positions.csv", "run", *G7, *settings("network={generate: {kind: geometric, agents: 30}}"), "--out", "out", "--force")
        self.assertEqual(self.text("out/positions.csv"), "agent,x,y\n1,0,0\n")

    def test_runs_and_sweeps_keep_out_of_each_others_folders(self):
        for first, second in (("run", "sweep"), ("sweep", "run")):
            self.lento(first, *G7, "--out", first)
            self.assert_refused(f"holds a {first}", second, *G7, "--out", first, "--force")


class PagesAndExports(OwnershipTest):
    def setUp(self):
        super().setUp()
        self.lento("run", *G7, "--out", "r", *settings("selection=none"))

    def test_a_page_replaces_only_a_page(self):
        self.lento("sweep", *G7, "--out", "s")
        self.write("notes.html")
        self.write("report.html")
        (self.folder / "link.html").symlink_to("r/states.csv")
        for folders in (["r"], ["r", "r"], ["s"]):
            for name in ("notes.html", "report.html", "link.html", "r/states.csv", "r/input.csv", "r/figures/error.svg", "s/sweep.csv"):
                with self.subTest(folders=folders, name=name):
                    self.assert_refused(name, "report", *folders, "--out", name)
            self.lento("report", *folders, "--out", "page.html")

    def test_a_figure_makes_way_for_a_file_of_the_user(self):
        self.write("figures/error.svg")
        for _ in range(2):
            self.lento("report", "r", "--out", "page.html")
        self.assertEqual(self.text("figures/error.svg"), "mine\n")
        self.assertEqual(sorted(path.name for path in self.folder.glob("figures/error*")), ["error.2.svg", "error.svg"])

    def test_an_export_replaces_its_own_kind_and_by_force_what_is_named(self):
        for form, name in EXPORTS.items():
            with self.subTest(form):
                for _ in range(2):
                    self.lento("export", "r", "--to", form)
                self.write(f"r/{name}")
                self.assert_refused(name, "export", "r", "--to", form, "--force")
                self.assert_refused("--force", "export", "r", "--to", form, "--out", f"r/{name}")
                self.lento("export", "r", "--to", form, "--out", f"r/{name}", "--force")

    def test_force_replaces_no_log_and_no_input(self):
        shutil.copy(G7[0], self.folder / "net.csv")
        shutil.copy(self.folder / "r/states.csv", self.folder / "recording.csv")
        infer = ["infer", "net.csv", "recording.csv", "--leaders", 1]
        for name in LOGS:
            for words in (["export", "r", "--to", "dot"], infer):
                self.assert_refused(name, *words, "--out", f"r/{name}", "--force")
        for name in ("net.csv", "r/../recording.csv"):
            self.assert_refused("is an input", *infer, "--out", name, "--force")


class Sweeps(OwnershipTest):
    def sweep(self, *words, **options):
        return self.lento("sweep", *G7, "--out", "s", *words, **options)

    def table(self, *columns):
        return [" ".join(row[column] for column in columns) for row in rows(self.folder / "s/sweep.csv")]

    def test_a_sweep_takes_no_name_from_a_file_of_the_user(self):
        for name in ("sweep.csv", "sweep.svg", "report.html"):
            self.write(f"in-{name}/{name}")
            (self.folder / f"in-{name}/cases").mkdir()
            for force in ([], ["--force"]):
                self.assert_refused(name, "sweep", *G7, "--out", f"in-{name}", *force)

    def test_other_seeds_values_and_keys_add_rows(self):
        self.sweep("--seeds", "3", "--vary", "selection=probe,lag,nonsense", code=1)
        self.sweep("--seeds", "1", "--vary", "selection=lag,none")
        self.assertEqual(self.table("selection", "seed", "status"), ["probe 3 done", "lag 1 done", "lag 3 done", "nonsense 3 failed", "none 1 done"])
        for more in ([], ["--force"]):
            self.sweep("--vary", "tree=true", *more)
        self.assertEqual(self.table("selection", "tree", "seed"), ["probe  3", "lag  1", "lag  3", "none  1", " true 1"])
        self.lento("report", "s")

    def test_a_case_has_one_row_however_it_was_asked_for(self):
        self.sweep()
        self.sweep("--seeds", "1..2")
        self.assertEqual(self.table("seed"), ["1", "2"])

    def test_rows_of_another_scenario_or_without_their_run_go_only_by_force(self):
        self.sweep("--seeds", "1..2")
        self.assert_refused("another scenario", "sweep", *G7, "--out", "s", "--seeds", "3", *settings("tree=true"))
        shutil.rmtree(self.folder / "s/cases/seed=1")
        self.assert_refused("is gone", "sweep", *G7, "--out", "s", "--seeds", "3")
        self.sweep("--seeds", "3", *settings("tree=true"), "--force")
        self.assertEqual(self.table("seed"), ["3"])
        self.assertEqual([path.name for path in (self.folder / "s/cases").iterdir()], ["seed=3"])

    def test_an_interruption_loses_no_row(self):
        words = [*settings("record.states=0"), "--jobs", "1", "--vary"]
        self.sweep(*words, "duration=50,60")
        sweep = self.start(LENTO, "sweep", *G7, "--out", "s", *words, "duration=1e9,50")
        self.wait_until("the long case", lambda: self.text("s/cases/duration=1e9/states.csv"))
        sweep.send_signal(signal.SIGINT)
        self.ends(sweep, 130)
        self.assertEqual(self.table("duration"), ["50", "60"])


if __name__ == "__main__":
    unittest.main()
