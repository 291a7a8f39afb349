"""What batch jobs, limits and bad places to write do to the programs."""

import json
import os
import resource
import shutil
import signal
import subprocess
import unittest

from programs import BUILD, EXAMPLES, G7, LENTO, SOURCE, ProgramTest, rows, settings

ENDLESS = [*G7, "--out", "out", *settings("duration=1e9", "record.states=20")]


def network(agents, kind="random"):
    return settings(f"network={{generate: {{kind: {kind}, agents: {agents}}}}}")


class Folders(ProgramTest):
    def start_together(self, *words):
        runs = [self.start(LENTO, "run", *G7, *network(500), *settings(f"seed={seed}", "duration=20"), *words) for seed in range(6)]
        return [run.wait() for run in runs]

    def test_runs_that_start_together_get_a_folder_each(self):
        self.assertEqual(self.start_together("--no-report"), 6 * [0])
        folders = list((self.folder / "runs").iterdir())
        self.assertEqual(len({(folder / "scenario.yaml").read_text() for folder in folders}), 6)
        self.assertEqual(list(self.folder.rglob(".*")), [])

    def test_only_one_of_them_gets_the_folder_that_all_name(self):
        self.assertEqual(sorted(self.start_together("--out", "out")), [0, 2, 2, 2, 2, 2])
        self.assert_readable("out", 500)

    def test_a_folder_is_held_even_against_force_until_its_writer_ends_in_any_way(self):
        for command, how in [("run", signal.SIGINT), ("run", signal.SIGKILL), ("sweep", signal.SIGKILL)]:
            with self.subTest(command=command, how=how):
                out = ["--out", f"{command}{how}", "--force"]
                holder = self.start(LENTO, command, *G7, *out, *settings("duration=1e9", "record.states=0"))
                self.wait_until("its start", lambda: any((self.folder / out[1]).rglob("summary.json")))
                for rival in ("run", "sweep"):
                    self.assertIn("another run is writing", self.lento(rival, *G7, *out, code=2).stderr)
                holder.send_signal(how)
                holder.wait()
                self.lento("run", *G7, *out)


@unittest.skipIf(b"libasan" in LENTO.read_bytes(), "the sanitizers need all the address space, and a thread")
class Limits(ProgramTest):
    def limited(self, limit, value, *words, program=LENTO, **options):
        """Whatever the limit, the command ends with a code of its own and tells the truth."""
        shutil.rmtree(self.folder / "out", ignore_errors=True)
        command = [program, *words, "--out", "out"]

        def set_limit():
            return resource.setrlimit(limit, (value, value))

        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, timeout=60, preexec_fn=set_limit, **options)
        self.assertIn(done.returncode, (0, 1, 2), done.stderr)
        if done.returncode != 0:
            self.assertRegex(done.stderr, "memory|threads|cannot start a worker")
        if self.text("out/summary.json"):
            self.assertEqual(self.summary()["status"], "failed" if done.returncode else "done")
        return done

    def test_threads_that_do_not_fit_in_memory_are_left_out(self):
        done = self.limited(resource.RLIMIT_AS, 10**9, "run", *G7, "--threads", "200")
        self.assertRegex(done.stderr, r"allow only \d+ of 200 threads")
        self.assertEqual(self.summary()["status"], "done")

    def test_memory_may_run_out_at_any_point(self):
        words = ["run", *G7, *network(20_000), *settings("duration=20"), "--no-report"]
        codes = [self.limited(resource.RLIMIT_AS, megabytes * 10**6, *words).returncode for megabytes in range(120, 280, 8)]
        self.assertEqual((codes[0], codes[-1]), (1, 0))

    def test_a_schedule_takes_memory_for_its_links_and_not_for_all_links_at_all_times(self):
        entries = [{"at": at, "links": [[1 + (at + k) % 300, 1 + (at + k + 1 + at // 10) % 300] for k in range(0, 300, 10)]} for at in range(2000)]
        scenario = {"network": {"schedule": entries}, "leaders": [{"agents": 1, "input": 1}], "duration": 5}
        (self.folder / "s.yaml").write_text(json.dumps(scenario))  # 60,000 links at 2,000 times would be 1 GB.
        self.assertEqual(self.limited(resource.RLIMIT_DATA, 500 * 10**6, "run", "s.yaml", "--threads", "1", "--no-report").returncode, 0)

    @unittest.skipUnless(os.getuid() == 0, "only root can be a user who has no other processes")
    def test_a_limit_on_processes_means_fewer_threads_or_a_clear_end(self):
        for folder in ("bin", "lib"):
            (self.folder / folder).mkdir()
        for file in (LENTO, *BUILD.glob("lib/liblento*")):
            shutil.copy(file, self.folder / file.parent.name)
        self.folder.chmod(0o777)
        stranger = {"user": 60_000 + os.getpid() % 4000, "env": {"LD_LIBRARY_PATH": "lib"}, "program": "bin/lento"}
        shutil.copy(G7[0], self.folder)
        for command in (["run", "--threads", "8"], ["sweep", "--jobs", "8", "--seeds", "1..9"], ["run", "--processes", "3", "--threads", "1"]):
            with self.subTest(command):
                words = [*command, "g7.csv", "--leaders", "1"]
                codes = [self.limited(resource.RLIMIT_NPROC, most, *words, **stranger).returncode for most in (2, 4, 6, 7, 9, 14, 17, 24)]
                self.assertEqual((codes[0], codes[-1]), (1, 0))


class Cores(ProgramTest):
    def threads_on_one_core(self, command, *more):
        """How many threads the command has once it is under way."""
        shutil.rmtree(self.folder / "out", ignore_errors=True)
        words = [*ENDLESS, *settings("record.states=1")]
        processes = []
        if command == "worker":
            processes.append(self.start(LENTO, "run", *words, "--listen", "0", "--workers", "1"))
            words = ["--join", processes[0].stderr.readline().split()[-1]]
        processes.append(self.start("taskset", "-c", min(os.sched_getaffinity(0)), LENTO, command, *words, *more))
        self.wait_until("states", lambda: any(log.stat().st_size > 1000 for log in self.folder.rglob("states.csv")))
        threads = len(os.listdir(f"/proc/{processes[-1].pid}/task"))
        for process in processes:
            process.kill()
            process.wait()
        return threads

    def test_runs_workers_and_sweeps_use_only_the_cores_that_they_are_allowed(self):
        for words, option in [(["run"], "--threads"), (["worker"], "--threads"), (["sweep", "--seeds", "1..9"], "--jobs")]:
            with self.subTest(words):
                by_default, one, two = (self.threads_on_one_core(*words, *more) for more in ([], [option, 1], [option, 2]))
                self.assertEqual(by_default, one)
                self.assertLess(one, two)


class Interrupts(ProgramTest):
    def test_ctrl_c_cuts_short_the_eigenvectors_of_many_phases_and_leaves_nothing(self):
        phases = ",".join(f"{{at: {at}, agents: {at + 1}, input: 1}}" for at in range(400))
        run = self.start(LENTO, "run", *G7, *network(10_000, "grid"), *settings(f"leaders=[{phases}]", "duration=400", "selection=eigenvector"))
        self.wait_until("its start", lambda: any(self.folder.rglob(".lento-lock")))
        run.terminate()
        self.ends(run, 130)
        self.assertEqual(list(self.folder.iterdir()), [])


class FailedWrites(ProgramTest):
    def test_a_read_only_place_is_named_as_the_cause(self):
        self.lento("run", *G7, "--out", "done", "--no-report")
        (self.folder / "empty").mkdir()
        script = 'mount --bind -o ro . "$PWD" && cd "$PWD" && exec "$@"'
        for words, code in [
            (["run", *G7], 2),
            (["run", *G7, "--out", "empty"], 2),
            (["sweep", *G7, "--out", "empty"], 2),
            (["report", "done"], 2),
            (["export", "done", "--to", "dot"], 1),
        ]:
            with self.subTest(words):
                said = self.with_own_mounts(script, LENTO, *words, code=code).stderr
                self.assertIn("Read-only file system", said)
                self.assertNotIn("space", said)

    def test_a_broken_pipe_fails_an_export_but_not_a_run(self):
        def into_closed_pipe(*words):
            process = subprocess.Popen([LENTO, *words], cwd=self.folder, stdout=-1, stderr=-1, text=True)
            process.stdout.close()
            with process:
                return process.stderr.read(), process.wait()

        self.assertEqual(into_closed_pipe("run", *G7, *network(500), "--out", "out"), ("", 0))
        said, code = into_closed_pipe("export", "out", "--to", "mcap", "--out", "/dev/stdout")
        self.assertRegex(said, "Broken pipe; the program that was reading")
        self.assertEqual(code, 1)

    def test_output_that_is_lost_is_a_failure(self):
        for words in [
            [LENTO, "run", *G7, "--no-report"],
            [LENTO, "run", *G7],
            [LENTO, "inspect", EXAMPLES / "g7.csv", "--json"],
            [LENTO, "--help"],
            [BUILD / "bin/lento-path3"],
        ]:
            with self.subTest(words):
                said = self.call("sh", "-c", 'exec "$@" >/dev/full', "-", *words, code=1).stderr
                self.assertIn("standard output cannot be written: No space left", said)

    def test_a_damaged_mat_file_gets_one_line_and_no_error_stack(self):
        whole = (SOURCE / "tests/runtime/network/files/version73.sources.mat").read_bytes()
        for cut in (520, len(whole) // 2, len(whole) - 50):
            with self.subTest(cut):
                (self.folder / "n.mat").write_bytes(whole[:cut])
                self.assertRegex(self.lento("inspect", "n.mat", "--rows", "sources", code=2).stderr, r"^error: n.mat.*damaged.*\n$")


class LateErrors(ProgramTest):
    """A disk may take every write, and fail only at the sync or the close."""

    def setUp(self):
        super().setUp()
        self.call("c++", "-std=c++20", "-shared", "-fPIC", SOURCE / "tests/scenarios/late_errors.cpp", "-o", "late.so")

    def failing(self, call, files):
        sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
        shim = {"LD_PRELOAD": str(self.folder / "late.so"), "FAILING_CALL": call, "FAILING_FILES": files}
        return os.environ | shim | {"ASAN_OPTIONS": sanitizer}

    def test_a_run_is_done_only_if_every_file_of_its_folder_is(self):
        path = ",".join(f"{{at: {at}, input: {at % 2}}}" for at in range(1, 90))
        words = ["run", *G7, *network(30, "geometric"), *settings(f"leaders.0.path=[{path}]", "duration=100"), "--no-report"]
        self.lento(*words, "--out", "whole", env=self.failing("sync", "*/none"))
        names = [file.name for file in (self.folder / "whole").rglob("*.*")]
        self.assertEqual(len(names), 9)
        for call in ("sync", "close"):
            for name in names:
                with self.subTest(call=call, name=name):
                    out = f"{call}-{len(list(self.folder.iterdir()))}"
                    said = self.lento(*words, "--out", out, code=1, env=self.failing(call, f"*/{name}*")).stderr
                    self.assertRegex(said, f"{name}.*: cannot write: Disk quota exceeded; free some space")
                    if (call, name) != ("close", "summary.json"):
                        self.assertEqual(self.summary(out)["status"], "failed")
                        self.assertIn(name, self.summary(out)["failure"])

    def test_the_last_event_and_the_summary_tell_of_a_disk_that_syncs_nothing(self):
        self.lento("run", *G7, "--out", "out", code=1, env=self.failing("sync", "*"))
        self.assertEqual(self.summary()["status"], "failed")
        self.assertIn("quota", json.loads(self.text("out/events.jsonl").splitlines()[-1])["message"])
        self.assert_readable("out", 7)

    def test_a_sweep_runs_such_a_case_again(self):
        words = ["sweep", *G7, "--seeds", "1..3", "--out", "out"]
        self.lento(*words, code=1, env=self.failing("close", "*/cases/*2*/states.csv"))
        self.assertEqual([case["status"] for case in rows(self.folder / "out/sweep.csv")], ["done", "failed", "done"])
        self.assertIn("3 of 3 cases done (2 from before)", self.lento(*words).stdout)

    def test_reports_exports_and_the_standard_output_fail_too(self):
        self.lento("run", *G7, "--out", "out", "--no-report")
        for words in [["report", "out", "--out", "lost"], ["export", "out", "--to", "dot", "--out", "lost"]]:
            with self.subTest(words):
                self.assertIn("quota", self.lento(*words, code=1, env=self.failing("close", "*/lost*")).stderr)
                self.assertEqual(list(self.folder.glob("lost*")), [])
        with open(self.folder / "lost", "w") as lost:
            done = subprocess.run([LENTO, "--help"], stdout=lost, stderr=-1, text=True, env=self.failing("close", "*/lost"))
        self.assertIn("standard output cannot be written: Disk quota exceeded", done.stderr)
        self.assertEqual(done.returncode, 1)

    def test_a_log_may_be_a_device_which_cannot_be_synced(self):
        (self.folder / "out").mkdir()
        (self.folder / "out/states.csv").symlink_to("/dev/null")
        self.lento("run", *G7, "--out", "out", "--force", "--no-report")
        self.assertEqual(self.summary()["status"], "done")


if __name__ == "__main__":
    unittest.main()
