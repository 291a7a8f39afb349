"""Workers as processes, and as machines: network namespaces on a bridge, inside a namespace of this test's own."""

import contextlib
import os
import re
import resource
import select
import shutil
import signal
import socket
import ssl
import subprocess
import sys
import time
import unittest
from pathlib import Path

from programs import BUILD, G7, LENTO, ProgramTest, code_blocks, rows, settings

GRID = settings("network={generate: {kind: grid, agents: 64}}")
ENDLESS = [*G7, *GRID, "--out", "out", *settings("duration=1e9", "record.states=20")]
LIVE = [*G7, *GRID, "--out", "out", *settings("timing=live", "period=0.02")]
SUPERVISOR = "10.77.0.1:4242"


def children_of(process):
    files = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(pid) for file in files for pid in file.read_text().split()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def ports_of(pid):
    """Those at which it listens."""
    listening = subprocess.run(["ss", "-Hltnp"], capture_output=True, text=True, check=True).stdout.splitlines()
    return [line.split()[3].rpartition(":")[2] for line in listening if f"pid={pid}," in line]


def processor_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(") ")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def client_hello():
    outgoing = ssl.MemoryBIO()
    with contextlib.suppress(ssl.SSLWantReadError):
        ssl.create_default_context().wrap_bio(ssl.MemoryBIO(), outgoing, server_hostname="lab1").do_handshake()
    return outgoing.read()


def is_closed(connection):
    """By the other side. What it has sent is passed over."""
    try:
        while select.select([connection], [], [], 0)[0]:
            if not connection.recv(65536):
                return True
    except ConnectionError:
        return True
    return False


class LocalWorkers(ProgramTest):
    def start_run(self, *more):
        run = self.start(LENTO, "run", *more, "--processes", "3")
        self.wait_for_states()
        return run, children_of(run)

    def loses_a_worker(self, how):
        run, workers = self.start_run(*ENDLESS)
        os.kill(workers[0], how)
        self.assertRegex(self.ends(run, 1), rf"worker '.*/{workers[0]}' was lost")
        self.assertFalse(any(map(is_running, workers)))
        self.assert_readable("out", 64)

    def test_a_killed_worker_ends_the_run_with_its_name(self):
        self.loses_a_worker(signal.SIGKILL)

    def test_a_frozen_worker_ends_the_run_with_its_name(self):
        self.loses_a_worker(signal.SIGSTOP)

    def test_no_worker_outlives_a_killed_supervisor_even_if_frozen(self):
        run, workers = self.start_run(*ENDLESS)
        os.kill(workers[0], signal.SIGSTOP)
        run.kill()
        self.wait_until("the workers' end", lambda: not any(map(is_running, workers)))


class Outsiders(ProgramTest):
    def other_user(self):
        """The command of a `lento` that runs as another user, who may not be able to read the build's folder."""
        become = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]
        self.need(subprocess.run([*become, "true"], capture_output=True).returncode == 0, "a second user")
        for file in (LENTO, G7[0], *BUILD.glob("lib/liblento*")):
            shutil.copy(file, self.folder)
        self.folder.chmod(0o777)
        return [*become, "env", "LD_LIBRARY_PATH=.", "./lento"]

    def assert_turned_away(self, lento, address):
        self.assertIn("turned this worker away", self.call(*lento, "worker", "--join", address, code=1, timeout=60).stderr)

    def test_only_its_own_children_join_a_run_even_when_one_is_lost(self):
        run = self.start(LENTO, "run", *LIVE, "--processes", "3")
        self.wait_for_states()
        lost, steady = children_of(run)
        os.kill(lost, signal.SIGKILL)
        self.wait_until("the loss", lambda: '"crash"' in self.text("out/events.jsonl"))
        ports = ports_of(run.pid) + ports_of(steady)
        self.assertEqual(len(ports), 2)
        for port in ports:
            self.assert_turned_away([LENTO], port)
            self.assert_turned_away(["env", "LENTO_RUN_KEY=of-another-run", LENTO], port)
        run.send_signal(signal.SIGINT)
        self.assertEqual(self.ends(run, 130).count("joined"), 2)

    def test_on_loopback_another_user_joins_neither_the_supervisor_nor_a_worker(self):
        other = self.other_user()
        for index, host in enumerate(("127.0.0.1", "127.0.0.9", "[::1]")):
            with self.subTest(host):
                run = self.start(LENTO, "run", *G7, "--out", f"out{index}", "--listen", f"{host}:4242", "--workers", "2")
                first = self.start(LENTO, "worker", "--join", f"{host}:4242", "--listen", f"{host}:4243")
                self.assertIn("joined", run.stderr.readline() + run.stderr.readline())
                for port in (4242, 4243):
                    self.assert_turned_away(other, f"{host}:{port}")
                # A program that does not look whose port it is gets no answer either.
                greet = f"exec 3<>/dev/tcp/{host.strip('[]')}/$0 && head -c 1 <&3"
                for port, listener in ((4242, run), (4243, first)):
                    self.assertEqual(self.call(*other[:4], "bash", "-c", greet, port).stdout, "")
                    self.assertTrue(any("user 65534 was turned away" in line for line in listener.stderr))
                self.lento("worker", "--join", f"{host}:4242")
                self.ends(first, 0)
                self.ends(run, 0)

    def test_a_worker_serves_only_its_own_users_run(self):
        other = self.other_user()
        run = self.start(*other, "run", "g7.csv", "--leaders", "1", "--out", "out", "--listen", "4242", "--workers", "1")
        self.assertIn("waiting for 1 workers", run.stderr.readline())
        self.assertIn("user 65534", self.lento("worker", "--join", "4242", code=1).stderr)
        self.call(*other, "worker", "--join", "4242")
        self.ends(run, 0)


class Suspension(ProgramTest):
    def test_a_run_on_one_machine_goes_on_after_a_suspension_longer_than_the_timeout(self):
        rounds = [*G7, *GRID, *settings("duration=1e9", "record.states=20")]
        live = [*G7, *GRID, *settings("timing=live", "period=0.02")]
        runs = {
            "rounds": self.start(LENTO, "run", *rounds, "--out", "rounds", "--processes", "3"),
            "live": self.start(LENTO, "run", *live, "--out", "live", "--processes", "2"),
            "listens": self.start(LENTO, "run", *rounds, "--out", "listens", "--listen", "4242", "--workers", "2"),
        }
        workers = [self.start(LENTO, "worker", "--join", "4242") for _ in range(2)]
        for name in runs:
            self.wait_for_states(name)
        # First as Ctrl-Z does, which misses the workers, and then as a batch system does.
        supervisors = [run.pid for run in runs.values()]
        for stopped in (supervisors, [*supervisors, *children_of(runs["rounds"]), *(worker.pid for worker in workers)]):
            for pid in stopped:
                os.kill(pid, signal.SIGSTOP)
            time.sleep(6)
            sizes = {name: len(self.text(f"{name}/states.csv")) for name in runs}
            for pid in stopped:
                os.kill(pid, signal.SIGCONT)
            for name, size in sizes.items():
                self.wait_until("more states", lambda name=name, size=size: len(self.text(f"{name}/states.csv")) > size + 100_000)
        for run in runs.values():
            run.send_signal(signal.SIGINT)
            self.assertNotIn("lost", self.ends(run, 130))


class SlowHandshakes(ProgramTest):
    def test_an_answer_may_take_several_heartbeats(self):
        run = self.start(LENTO, "run", *G7, "--out", "out", "--listen", "4243", "--workers", "1")
        self.assertIn("waiting for 1 workers", run.stderr.readline())
        run.send_signal(signal.SIGSTOP)  # The kernel still takes the connection.
        worker = self.start(LENTO, "worker", "--join", "4243")
        time.sleep(2)
        run.send_signal(signal.SIGCONT)
        self.ends(worker, 0)
        self.ends(run, 0)


class StalledConnections(ProgramTest):
    """Connections that never finish their handshake, here on a port without TLS."""

    PORT = 4244
    BEGINNINGS = [b"", b"\0", 20 * b"\0"]
    LONG_BEGINNING = 31 * b"\0"  # CAF's header has 32 bytes.
    tls = []

    def supervise(self, *words, descriptors=1024):
        limited = ["prlimit", f"--nofile={descriptors}", LENTO]
        run = self.start(*limited, "run", *G7, "--out", "out", "--listen", self.PORT, "--workers", "1", *self.tls, *words)
        self.assertIn("waiting for 1 workers", run.stderr.readline())
        return run

    def work(self, *words):
        return self.start(LENTO, "worker", "--join", self.PORT, *self.tls, *words)

    def stall(self, times=1, port=PORT):
        connections = []
        for beginning in times * self.BEGINNINGS:
            connections.append(self.contexts.enter_context(socket.create_connection(("127.0.0.1", port))))
            with contextlib.suppress(ConnectionError):
                connections[-1].sendall(beginning)
        return connections

    @contextlib.contextmanager
    def assert_idle(self, process):
        """Spinning would take all the time that the process can get."""
        used, start = processor_seconds(process), time.monotonic()
        yield
        self.assertLess(processor_seconds(process) - used, (time.monotonic() - start) / 8)

    def test_each_is_closed_even_if_it_trickles_and_none_spins(self):
        run = self.supervise()
        with self.assert_idle(run):
            connections = self.stall()
            trickling = self.stall()[0]
            for byte in self.LONG_BEGINNING[:31]:
                if is_closed(trickling):
                    break
                trickling.send(bytes([byte]))
                time.sleep(0.5)
            self.assertTrue(all(map(is_closed, [*connections, trickling])))
        self.ends(self.work(), 0)
        self.ends(run, 0)

    def test_they_keep_neither_a_supervisor_nor_a_worker_from_ending(self):
        run = self.supervise(*settings("timing=live", "period=0.01"))
        worker = self.work("--listen", self.PORT + 1)
        self.wait_for_states()
        self.stall()
        self.stall(port=self.PORT + 1)
        run.send_signal(signal.SIGINT)
        self.ends(run, 130)
        self.ends(worker, 0)

    def test_more_of_them_than_descriptors_keep_no_worker_out_and_push_none_out(self):
        run = self.supervise(*settings("timing=live", "period=0.01"), descriptors=64)
        self.stall(times=60)
        worker = self.work()
        self.wait_for_states()
        connections = self.stall(times=60)
        self.wait_until("all but 16 to be closed", lambda: all(map(is_closed, connections[:-16])))
        run.send_signal(signal.SIGINT)
        self.assertNotIn("lost", self.ends(run, 130))
        self.ends(worker, 0)
        self.assert_readable("out", 7)

    @unittest.skipIf(b"libubsan" in LENTO.read_bytes(), "UBSan opens a pipe to check an object's type")
    def test_with_no_descriptor_left_they_wait_without_spinning(self):
        run = self.supervise()
        resource.prlimit(run.pid, resource.RLIMIT_NOFILE, (3, 1024))
        with self.assert_idle(run):
            self.stall()
            time.sleep(2)
        resource.prlimit(run.pid, resource.RLIMIT_NOFILE, (1024, 1024))
        self.ends(self.work(), 0)
        self.ends(run, 0)

    def test_a_worker_gives_up_on_a_port_that_never_answers_without_spinning(self):
        with socket.create_server(("127.0.0.1", self.PORT)) as server:
            server.settimeout(60)
            worker = self.work()
            server.accept()[0].close()  # It first looks whether anything listens.
            with server.accept()[0] as connection, self.assert_idle(worker):
                self.wait_until("the worker to hang up", lambda: is_closed(connection))
        self.assertIn(f"the supervisor at 127.0.0.1:{self.PORT}", self.ends(worker, 1))


class StalledTlsConnections(StalledConnections):
    LONG_BEGINNING = client_hello()
    BEGINNINGS = [b"", LONG_BEGINNING[:1], LONG_BEGINNING[:100], LONG_BEGINNING]
    tls = ["--tls-ca", "ca.pem", "--tls-cert", "lab1.pem", "--tls-key", "lab1.key"]

    def setUp(self):
        super().setUp()
        self.need_programs("openssl")
        self.call("bash", "-ec", code_blocks("cluster.md", "bash")[0])


class Containers(ProgramTest):
    def test_processes_with_one_id_on_one_network_work_together(self):
        container = ["unshare", "--pid", "--fork", "--kill-child", "--mount-proc", LENTO]
        run = self.start(*container, "run", *G7, *GRID, "--out", "out", "--listen", "4242", "--workers", "2")
        workers = [self.start(*container, "worker", "--join", "4242") for _ in range(2)]
        self.assertRegex(self.ends(run, 0), r"/1' joined\n.*/1 at 127.0.0.1:\d+' joined")
        for worker in workers:
            self.ends(worker, 0)
        self.lento("run", *G7, *GRID, "--out", "alone")
        self.assertEqual(self.text("out/states.csv"), self.text("alone/states.csv"))


class Machines(ProgramTest):
    """lab1 supervises at 10.77.0.1; lab2, lab3 and lab4 follow it in number."""

    def setUp(self):
        super().setUp()
        self.need_programs("openssl", "tc")
        for owner in (self.folder, self.folder / "foreign"):
            owner.mkdir(exist_ok=True)
            self.call("bash", "-ec", code_blocks("cluster.md", "bash")[0], cwd=owner)
        self.call("ip", "link", "add", "lab", "up", "type", "bridge")
        self.addCleanup(self.call, "ip", "link", "delete", "lab")
        self.machines = {}
        for number in (1, 2, 3, 4):
            holder = subprocess.Popen(["unshare", "--net", "sh", "-c", "echo; read _"], stdin=-1, stdout=-1)
            self.addCleanup(holder.communicate)
            holder.stdout.readline()
            enter = self.machines[number] = ["nsenter", "--target", holder.pid, "--net"]
            self.call("ip", "link", "add", f"lab{number}", "up", "master", "lab", "type", "veth", "peer", "eth0", "netns", holder.pid)
            self.addCleanup(self.call, "ip", "link", "delete", f"lab{number}")
            self.call(*enter, "sh", "-ec", f"ip addr add 10.77.0.{number}/24 dev eth0; ip link set eth0 up; ip link set lo up")

    def tls(self, name, authority="ca.pem"):
        return ["--tls-ca", authority, "--tls-cert", f"{name}.pem", "--tls-key", f"{name}.key"]

    def supervise(self, *words):
        return self.start(*self.machines[1], LENTO, "run", *words, "--listen", SUPERVISOR, "--workers", "2", *self.tls("lab1"))

    def work(self, number, tls=None):
        words = ["worker", "--join", SUPERVISOR, "--name", f"lab{number}", "--threads", "1"]
        return self.start(*self.machines[number], LENTO, *words, *(tls or self.tls(f"lab{number}")))

    def test_machines_started_in_any_order_give_the_same_bytes(self):
        scenario = [*G7, *GRID, *settings("timing=free", "faults={loss: 0.2, delay: [0, 3]}")]
        early = self.work(2)
        self.assertIn("waiting for the supervisor", early.stderr.readline())
        for process in (self.supervise(*scenario, "--out", "out"), early, self.work(3)):
            self.ends(process, 0)
        self.lento("run", *scenario, "--out", "alone")
        for name in ("states.csv", "links.csv", "events.jsonl"):
            self.assertEqual(self.text(f"out/{name}"), self.text(f"alone/{name}"))

    def slow_down(self, number, rate):
        shaping = ["root", "tbf", "rate", rate, "burst", "8kb", "latency", "100ms"]
        self.call("tc", "qdisc", "add", "dev", f"lab{number}", *shaping)
        self.call(*self.machines[number], "tc", "qdisc", "add", "dev", "eth0", *shaping)

    def test_a_share_that_takes_longer_to_cross_than_the_timeout_only_makes_the_run_slower(self):
        scenario = [*G7, *settings("network={generate: {kind: grid, agents: 10000}}", "duration=4"), "--no-report"]
        self.slow_down(3, "1mbit")  # Its share is 0.8 MB.
        for process in (self.supervise(*scenario, "--out", "out"), self.work(2), self.work(3)):
            self.ends(process, 0)
        self.lento("run", *scenario, "--out", "alone")
        self.assertEqual(self.text("out/states.csv"), self.text("alone/states.csv"))

    def test_ctrl_c_does_not_wait_for_a_share_to_cross(self):
        self.slow_down(3, "200kbit")  # It would take two minutes.
        run = self.supervise(*G7, *settings("network={generate: {agents: 40000}}", "record.states=0"), "--out", "out")
        self.work(3)
        self.assertIn("joined", run.stderr.readline() + run.stderr.readline())
        self.wait_until("the share to set off", lambda: not re.search(r"backlog 0b", self.call("tc", "-s", "qdisc", "show", "dev", "lab3").stdout))
        run.send_signal(signal.SIGINT)
        self.ends(run, 130)

    def test_a_share_for_a_worker_that_has_frozen_does_not_hold_the_supervisor(self):
        self.slow_down(3, "8mbit")
        run = self.supervise(*G7, *settings("network={generate: {agents: 40000}}", "record.states=0"), "--out", "out")
        worker = self.work(3)
        self.assertIn("joined", run.stderr.readline() + run.stderr.readline())
        worker.send_signal(signal.SIGSTOP)
        self.assertIn("'lab3' was lost", run.stderr.readline())
        run.send_signal(signal.SIGINT)
        self.ends(run, 130)

    def test_tls_files_may_be_pipes_or_vanish_once_they_are_read(self):
        run = self.supervise(*G7, *GRID, "--out", "out")
        self.assertIn("waiting for 2 workers", run.stderr.readline())
        for name in ("lab1.key", "lab1.pem"):
            (self.folder / name).unlink()
        piped = 'cat lab3.pem lab3.key | "$@" --tls-ca <(cat ca.pem) --tls-cert /dev/stdin --tls-key /dev/stdin'
        worker = self.start(*self.machines[3], "bash", "-c", piped, "-", LENTO, "worker", "--join", SUPERVISOR, "--wait", "9")
        for process in (self.work(2), worker, run):
            self.ends(process, 0)

    def test_strangers_are_turned_away_and_the_run_goes_on(self):
        run, workers = self.supervise(*ENDLESS), [self.work(2), self.work(3)]
        self.wait_for_states()
        self.assertIn("same --tls-ca", self.ends(self.work(4, self.tls("foreign/lab2")), 1))
        self.assertIn("the run has all its workers", self.ends(self.work(4, self.tls("lab2")), 1))
        self.assertIn("mutual TLS", self.call(*self.machines[4], LENTO, "worker", "--join", SUPERVISOR, code=2).stderr)
        client = ["openssl", "s_client", "-connect", SUPERVISOR, "-ign_eof"]
        self.assertIn("certificate required", self.call(*self.machines[4], *client, code=1, input="").stderr)
        recorded = len(self.text("out/states.csv"))
        self.wait_until("more states", lambda: len(self.text("out/states.csv")) > recorded + 20_000)
        run.send_signal(signal.SIGINT)
        said = self.ends(run, 130)
        self.assertIn("turned away (a foreign certificate)", said)
        self.assertIn("turned away (no certificate)", said)
        for worker in workers:
            self.ends(worker, 0)

    def test_a_partitioned_worker_ends_the_run_and_itself(self):
        run, workers = self.supervise(*ENDLESS), [self.work(2), self.work(3)]
        self.wait_for_states()
        self.call("ip", "link", "set", "lab3", "nomaster")
        self.assertIn("worker 'lab3' was lost", self.ends(run, 1))
        self.assertIn("'lab3' was lost", self.ends(workers[0], 1))
        self.assertIn("supervisor is gone", self.ends(workers[1], 1))
        self.assert_readable("out", 64)

    def test_a_live_run_carries_on_without_a_worker_and_takes_it_back(self):
        run = self.supervise(*LIVE, *settings("leaders.0.agents=[1, 8, 57, 64]"))
        steady, victim = self.work(2), self.work(3)
        self.wait_for_states()
        victim.kill()
        self.wait_until("silent sources", lambda: '"silent"' in self.text("out/events.jsonl"))
        self.assertEqual(self.text("out/events.jsonl").count('"crash"'), 32)
        returned = self.work(3)
        self.wait_until("the return", lambda: '"heard"' in self.text("out/events.jsonl"))
        self.wait_until("settling", lambda: all(abs(float(row["x0"] or 0) - 1) < 1e-7 for row in rows(self.folder / "out/states.csv")[-64:]))
        run.send_signal(signal.SIGINT)
        self.assertIn("'lab3' was lost", self.ends(run, 130))
        self.assertEqual(self.text("out/events.jsonl").count('"restart"'), 32)
        self.assertEqual(self.summary()["phases"][0]["crashed"], 0)
        for worker in (steady, returned):
            self.ends(worker, 0)
        self.assert_readable("out", 64)


if __name__ == "__main__":
    from arena import enter_own_network

    enter_own_network()
    sys.exit(unittest.main())
