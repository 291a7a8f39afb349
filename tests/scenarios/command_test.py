import json
import os
import pty
import resource
import signal
import subprocess
import time
import unittest

from programs import BUILD, EXAMPLES, G7, LENTO, ProgramTest, code_blocks, rows, settings

ENDLESS = [*G7, "--out", "out", *settings("duration=1e9", "record.states=20")]


class Running(ProgramTest):
    def test_help_shows_examples_and_version_a_number(self):
        for command in ([], ["run"], ["inspect"], ["report"], ["export"], ["sweep"], ["infer"], ["calibrate"], ["worker"]):
            self.assertIn("Examples:\n  lento ", self.lento(*command, "--help").stdout)
        self.assertRegex(self.lento("--version").stdout, r"^lento \d+\.\d+\.\d+\n$")

    def test_a_network_file_runs_into_a_new_folder_each_time(self):
        said = self.lento("run", *G7).stdout
        self.assertRegex(said, r"0 +1 +8 of 13 +0.96\d+ +0.5 +32.7 rounds +8.5 rounds +3\d rounds")
        self.assertIn("logs: runs/g7\nreport: runs/g7/report.html", said)
        self.assertIn("logs: runs/g7-2\n", self.lento("run", *G7, "--no-report").stdout)
        self.assertFalse((self.folder / "runs/g7-2/report.html").exists())

    def test_the_guide_can_be_followed_and_gives_what_it_says(self):
        path = f"{LENTO.parent}:{os.environ['PATH']}"
        said = self.call("bash", "-ec", "".join(code_blocks("guide.md", "bash")), env={**os.environ, "PATH": path}).stdout
        self.assertRegex(said, r"7 of 13 .* 33 rounds +2,100 rounds")
        self.assertRegex(said, r"0.4 +lag +5 of 5")
        self.assertIn(">5 of 5</td>", self.text("runs/radio/report.html"))
        self.assertRegex(said, r"7 of 7 .* 31 rounds")
        self.assertIn("<th>lag</th>", self.text("compared.html"))
        self.assertTrue(all(case["settling_time"] for case in rows(self.folder / "runs/radio/sweep.csv")))
        for name in ("swarms.html", "runs/probe/figures/error.svg", "runs/radio/sweep.svg", "runs/lag/selected.graphml"):
            self.assertTrue(self.text(name), name)

    def test_a_sweeps_page_tells_cases_that_failed_from_those_that_did_not_settle(self):
        self.lento("sweep", *G7, "--out", "s", "--vary", "duration=100,5,-1", code=1)
        self.lento("report", "s")
        for words in ("1 of 3 cases settled, and 1 failed", "-1 is", ">0 of 1<", ">0 of 1, and 1 failed<", " rounds<"):
            self.assertIn(words, self.text("s/report.html"))

    def test_a_sweep_tells_of_mishaps_once(self):
        said = self.lento("sweep", *G7, "--out", "s", "--seeds", "1..3", *settings("timing=free", "faults.events=[{at: 3, crash: 6}]"))
        self.assertEqual((said.stdout + said.stderr).count("agent 6 crashed"), 1)

    def test_calibrate_prints_a_body_that_a_scenario_takes(self):
        lines, x, speed = ["time,command,x"], 0, 0
        for row in range(400):
            command = 0.5 if 100 <= row < 200 else 0
            lines.append(f"{row / 20},{command},{x}")
            speed += 0.2 * (command - speed)
            x += speed / 20
        (self.folder / "steps.csv").write_text("\n".join(lines))
        self.assertAlmostEqual(json.loads(self.lento("calibrate", "steps.csv", "--json").stdout)["delay"], 0.22, delta=0.03)
        scenario = "network: {agents: 2, range: 9}\nleaders: [{agents: 1, input: [1, 1]}]\nmax_speed: 0.5\nduration: 1\n"
        (self.folder / "s.yaml").write_text(scenario + self.lento("calibrate", "steps.csv").stdout)
        self.lento("run", "s.yaml", "--no-report")
        (self.folder / "steps.csv").write_text("\n".join(lines[:190]))
        self.assertIn("no sudden stop", self.lento("calibrate", "steps.csv", code=2).stderr)

    def test_the_scenario_of_the_readme_settles(self):
        (self.folder / "grid.yaml").write_text(code_blocks("../README.md", "yaml")[0])
        self.lento("run", "grid.yaml", "--out", "out", "--no-report")
        self.assertTrue(json.loads(self.text("out/summary.json"))["phases"][0]["settling_time"])

    def test_lentos_own_files_are_read_as_what_they_are(self):
        self.lento("run", *G7, "--out", "out", "--no-report")
        self.assertIn("export --to graphml", self.lento("inspect", "out/links.csv", code=2).stderr)
        self.lento("export", "out", "--to", "graphml")
        self.lento("run", *G7, "--out", "all", "--no-report", *settings("selection=none", "duration=400"))
        self.lento("infer", *G7, "all/states.csv", "--out", "advice.csv")
        links = [json.loads(self.lento("inspect", name, "--json").stdout)["links"] for name in ("out/network.csv", "out/selected.graphml", "advice.csv")]
        self.assertEqual(links, [13, 8, 8])

    def test_a_run_says_beforehand_what_may_not_be_meant(self):
        (self.folder / "w.csv").write_text("from,to,weight\n1,2,9e4\n2,3,1\n3,3,1\n")
        words = ["run", "w.csv", "--leaders", "1", *settings("initial=[0.2, 0.5, 0.9, 0]", "dynamics=continuous")]
        said = self.lento(*words, "--processes", "9", code=2).stderr
        for note in ("self-loops", "one state of 4 axes", "440000000 steps", "add up to 90000 at agent '2'"):
            self.assertIn(note, said)

    def test_bad_input_exits_with_2_before_anything_is_written(self):
        for words, cause in [
            (["run"], "required"),
            (["run", EXAMPLES / "g7.csv"], "--leaders"),
            (["run", EXAMPLES / "g7.csv", "--leaders", "1,ghost"], "'ghost'"),
            (["run", *G7, "--set", "selektion=tempo"], "did you mean 'selection'"),
            (["run", *G7, "--set", "selection"], "KEY=VALUE"),
            (["run", *G7, "--threads", "0"], "--threads"),
            (["run", *G7, "--processes", "8"], "7 agents"),
            (["run", *G7, "--workers", "2"], "--listen"),
            (["run", "absent.yaml"], "absent.yaml"),
            (["inspect", EXAMPLES / "g7.csv", "--format", "gmll"], "did you mean 'gml'"),
            (["report", "."], "no run folder"),
            (["sweep", *G7, "--out", "s", "--vary", "sead=1,2"], "'sead'"),
            (["sweep", *G7, "--out", "s", "--seeds", "9..1"], "--seeds"),
            (["frobnicate"], "frobnicate"),
        ]:
            with self.subTest(words):
                self.assertIn(cause, self.lento(*words, code=2).stderr)
                self.assertEqual(list(self.folder.iterdir()), [])

    def test_inspect_suggests_leaders_or_says_that_they_are_too_few(self):
        (self.folder / "n.csv").write_text("source,target\na,b\nb,a\nb,c\nc,b\nd,e\n")
        facts = json.loads(self.lento("inspect", "n.csv", "--json", "--suggest-leaders", 2).stdout)
        self.assertEqual((facts["suggested_leaders"], facts["suggested_lag"]), (["b", "d"], 4))
        self.assertRegex(self.lento("inspect", "n.csv", "--suggest-leaders", 2).stdout, r"b, d\n.* 4 rounds.*heuristic")
        self.assertRegex(self.lento("inspect", "n.csv", "--suggest-leaders", 1, code=2).stderr, "too few.*at least 2")
        self.assertIn("at most 5", self.lento("inspect", "n.csv", "--suggest-leaders", 6, code=2).stderr)

    def test_inspect_tells_people_and_programs(self):
        (self.folder / "n.csv").write_text("from,to,weight,pdr\na,b,1,0.9\na,b,2\nb,b,1\nb,c,1\nc,b,1\n")
        said = self.lento("inspect", "n.csv").stdout
        for fact in ("edge table", "b listens to agent a", "1 duplicate", "1 self-loops", "largest has 2", "'pdr'"):
            self.assertIn(fact, said)
        facts = json.loads(self.lento("inspect", "n.csv", "--json").stdout)
        keys = ("agents", "links", "total_weight", "largest_component", "must_lead")
        self.assertEqual([facts[key] for key in keys], [3, 3, 5, 2, ["a"]])

    def test_ctrl_c_leaves_readable_logs_and_130(self):
        for more in ([], ["--processes", "2"], settings("timing=live", "period=0.001", "record.states=1")):
            with self.subTest(more):
                run = self.start(LENTO, "run", *ENDLESS, *more)
                self.wait_for_states()
                run.send_signal(signal.SIGINT)
                time.sleep(0.002)
                run.send_signal(signal.SIGINT)  # As `timeout` repeats it.
                self.ends(run, 130)
                self.assertEqual(self.summary()["status"], "interrupted")
                self.assertEqual(float(rows(self.folder / "out/states.csv")[-1]["time"]), self.summary()["end_time"])
                self.assert_readable("out", 7)
                (self.folder / "out").rename(self.folder / f"out{len(more)}")

    def test_a_killed_run_can_be_reported_and_exported(self):
        run = self.start(LENTO, "run", *ENDLESS)
        self.wait_for_states()
        run.kill()
        run.wait()
        self.lento("report", "out")
        self.assertIn("was killed", self.text("out/report.html"))
        for form in ("mcap", "wide-csv", "graphml", "dot"):
            self.lento("export", "out", "--to", form)

    def test_a_file_size_limit_leaves_readable_logs_and_1(self):
        limit = (60_000, 60_000)
        done = self.lento("run", *ENDLESS, code=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit))
        self.assertIn("states.csv: cannot write", done.stderr)
        self.assertEqual(self.summary()["status"], "failed")
        self.assert_readable("out", 7)

    def test_a_full_disk_leaves_readable_logs_and_1(self):
        (self.folder / "disk").mkdir()
        script = 'mount -t tmpfs -o size=200k none disk && cd disk && { "$@"; code=$?; cp -r out ..; exit $code; }'
        done = self.with_own_mounts(script, LENTO, "run", *ENDLESS, code=1)
        self.assertIn("No space left", done.stderr)
        self.assertEqual(self.summary()["status"], "failed")
        self.assert_readable("out", 7)

    def test_only_a_terminal_gets_a_progress_bar(self):
        words = ["run", *G7, *settings("timing=live", "period=0.01", "duration=30")]
        self.assertEqual(self.lento(*words).stderr, "")
        screen, terminal = pty.openpty()
        subprocess.run([LENTO, *words], cwd=self.folder, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
        self.assertRegex(os.read(screen, 65536).decode(), r"\[#+ *\] +\d+%")

    def test_each_experiment_prints_its_results_beside_the_published_ones(self):
        for name, figure in [
            ("path3", "2→1 2→3"),
            ("g7-continuous", "0.3242 0.3741 0.3829 0.4419 0.2861 0.4372 0.3741"),
            ("g7-discrete", "0.3305 0.3675 0.3923 0.4363 0.2956 0.4348 0.3675"),
            ("leader-switching", "0.3836 0.4256 0.3625 0.4021 0.3407 0.2853 0.4256"),
            ("spanning-trees", "1→2 1→7 3→4 5→3 6→1 6→5"),
        ]:
            with self.subTest(name):
                said = self.call(BUILD / f"bin/lento-{name}", "--out", name).stdout
                self.assertRegex(said, rf"Lento +{figure}\n +paper +{figure}\n")
                self.assertIn("sooner", self.text(f"{name}/report.html"))
                self.call(BUILD / f"bin/lento-{name}", "--out", name, code=2)

    def test_infer_advises_from_a_recording(self):
        self.lento("run", *G7, "--out", "out", *settings("selection=none"))
        said = self.lento("infer", EXAMPLES / "g7.csv", "out/states.csv", "--out", "advice.csv").stdout
        self.assertRegex(said, r"keep +8 of 13 links.*\nleaders +1\n.*\npredicted gain +19.\d×")
        self.assertEqual(sum(row["keep"] == "1" for row in rows(self.folder / "advice.csv")), 8)
        self.lento("infer", EXAMPLES / "g7.csv", "out/states.csv", "--out", "advice.csv", code=2)

    def test_infer_predicts_with_the_model_that_fits_and_warns_if_none_does(self):
        seconds = settings("selection=none", "dynamics=continuous", "duration=60", "record.states=100")
        self.lento("run", *G7, "--out", "out", *seconds)
        infer = ["infer", EXAMPLES / "g7.csv", "out/states.csv"]
        self.assertRegex(self.lento(*infer).stdout, r"10.7× .* continuous model")
        self.assertIn("differs from the observed", self.lento(*infer, "--dynamics", "discrete").stdout)

    def test_a_live_run_that_cannot_keep_up_fails_with_the_remedy(self):
        crowd = settings("network={generate: {agents: 5000}}", "timing=live", "period=0.0001", "record.states=0")
        self.assertIn("raise period", self.lento("run", *G7, *crowd, code=1).stderr)


class Sweeping(ProgramTest):
    def test_a_failing_case_loses_no_other(self):
        varied = ["--vary", "faults.loss=0,0.3,7", "--vary", "faults.delay=0,[1,2]", "--seeds", "1..2"]
        self.lento("sweep", *G7, *settings("timing=free"), "--out", "s", *varied, code=1)
        table = rows(self.folder / "s/sweep.csv")
        self.assertEqual([row["status"] for row in table], 8 * ["done"] + 4 * ["failed"])
        self.assertEqual([row["faults.delay"] for row in table[:4]], ["0", "0", "[1,2]", "[1,2]"])
        self.assertIn("7 is not a chance", table[-1]["failure"])
        self.assertLess(float(table[0]["settling_time"]), float(table[7]["settling_time"]))
        self.assertIn("8 of 12 cases settled", self.text("s/sweep.svg"))

    def test_a_case_that_has_not_settled_counts_as_slow_and_one_that_failed_does_not(self):
        said = self.lento("sweep", *G7, "--out", "s", "--vary", "duration=100,5,-1", code=1).stdout
        self.assertEqual([row["settling_time"] for row in rows(self.folder / "s/sweep.csv")][1:], ["inf", ""])
        self.assertRegex(said, r"\n5 +0 of 1 +not settled .*\n-1 +0 of 1, and 1 failed +- ")
        self.assertNotRegex(self.text("s/sweep.svg"), r"\b(inf|nan)\b")
        self.lento("sweep", *G7, "--out", "moving", *settings("leaders.0.path=[{at: 99, input: 9}]", "duration=50"))
        self.assertEqual(rows(self.folder / "moving/sweep.csv")[0]["settling_time"], "")

    def test_it_says_once_what_a_run_says(self):
        phases = "leaders=[{agents: 1, input: 1}, {at: 3, agents: 5, input: 0}, {at: 300, agents: 6, input: 1}]"
        words = [*G7, *settings(phases, "duration=6", "selection=tempo")]
        run = self.lento("run", *words, "--out", "out", "--no-report")
        notes = {note for phase in self.summary()["phases"] for note in phase["notes"]}
        of_plan = [line.removeprefix("note: ") for line in run.stderr.splitlines()]
        self.assertTrue(notes and of_plan)
        for _ in ("anew", "resumed"):
            said = self.lento("sweep", *words, "--out", "s", "--seeds", "1..3").stderr
            self.assertEqual({said.count(note) for note in [*notes, *of_plan]}, {1})

    def test_it_resumes_after_an_interruption_and_never_mixes_scenarios(self):
        words = ["sweep", *G7, "--seeds", "1..12", *settings("timing=live", "period=0.002", "duration=100"), "--out", "s"]
        sweep = self.start(LENTO, *words, "--jobs", "1")
        self.wait_until("a finished case", lambda: '"done"' in self.text("s/cases/seed=2/summary.json"))
        sweep.send_signal(signal.SIGINT)
        self.ends(sweep, 130)
        kept = self.text("s/cases/seed=1/summary.json")
        self.assertRegex(self.lento(*words).stdout, r"12 of 12 cases done \([1-9]\d* from before\)")
        self.assertEqual(self.text("s/cases/seed=1/summary.json"), kept)
        self.assertEqual([row["seed"] for row in rows(self.folder / "s/sweep.csv")], [str(n) for n in range(1, 13)])
        self.assertIn("another scenario", self.lento(*words, "--set", "tree=true", code=2).stderr)
        self.assertEqual(len(rows(self.folder / "s/sweep.csv")), 12)


if __name__ == "__main__":
    unittest.main()
