"""Seven lento-ros2 nodes on Cyclone DDS drive seven simulated robots on Fast DDS."""

import argparse
import random
import signal
import subprocess
import time
from pathlib import Path

from arena import SCENARIO, Arena, enter_own_network

LEAST_DISTANCE = 0.35  # meters
DOOR = Path(__file__).resolve().parents[1] / "examples/through_a_door.yaml"
DOOR_X = 4
FAR_ROOM = DOOR.with_name("to_a_far_room.yaml")


def stop_and_resume(arena: Arena) -> None:
    arena.command("--start")
    arena.wait_until("the first move", lambda: not arena.all_stand())
    time.sleep(1)
    began = time.monotonic()
    arena.command("--stop")
    print(f"--stop: all have confirmed after {time.monotonic() - began:.2f} s", flush=True)
    arena.wait_until("the stop", arena.all_stand, patience=1)
    arena.stop("r1", signal.SIGKILL)
    arena.start("r1")
    arena.wait_until("r1 to learn of the stop", lambda: arena.said("r1").count("the fleet is stopped") >= 2)
    time.sleep(1.5)
    if not arena.all_stand():
        raise RuntimeError("a robot moves though the fleet is stopped")
    print("the leader's node restarts, and still stands", flush=True)
    arena.command("--start")


def play(arena: Arena, seed: int) -> None:
    order = [*arena.names, "robots", "supervisor"]
    random.Random(seed).shuffle(order)
    print(f"starting, with seed {seed}:", *order, flush=True)
    for name in order:
        arena.start(name)
        time.sleep(0.1)
    stop_and_resume(arena)
    print(f"--start: in formation after {arena.wait_for_formation((4, 0)):.1f} s", flush=True)

    arena.tell_robots("command {agents: [r6], input: [5, 2]}")
    print(f"r6 leads: in formation at its goal after {arena.wait_for_formation((5, 2)):.1f} s", flush=True)

    # One that falls silent on the move is a wider obstacle, and its neighbors would be inside that.
    arena.wait_until("all to rest", arena.all_stand)
    arena.stop("r5", signal.SIGKILL)
    arena.tell_robots("goal 6 0")
    seconds = arena.wait_for_formation((6, 0), without="r5")
    print(f"r5's node is killed: the others reach a new goal after {seconds:.1f} s", flush=True)
    print(f"r5 is left {arena.error('r5', (6, 0)):.1f} m behind", flush=True)
    arena.start("r5")
    print(f"r5's node is back: in formation after {arena.wait_for_formation((6, 0)):.1f} s", flush=True)
    arena.command("--goto", "5,0.5")
    print(f"--goto: all have arrived, the farthest {max(arena.error(name, (5, 0.5)) for name in arena.names):.2f} m off", flush=True)
    arena.stop("supervisor", signal.SIGINT)
    print(f"no two robots came closer than {arena.closest:.2f} m", flush=True)
    if arena.closest < LEAST_DISTANCE:
        raise RuntimeError(f"that is less than {LEAST_DISTANCE} m")


def start_all(arena: Arena) -> None:
    for name in ("robots", *arena.names, "supervisor"):
        arena.start(name)
    arena.command("--start")


def go_to_far_room(arena: Arena) -> None:
    start_all(arena)
    x, y = arena.scenario["leaders"][-1]["path"]["to"]
    print(f"in formation in the far room after {arena.wait_for_formation((x, y)):.1f} s", flush=True)
    arena.stop("supervisor", signal.SIGINT)
    print(f"no two robots came closer than {arena.closest:.2f} m, and none within {arena.least_gap:.2f} m of a wall or the cart", flush=True)
    if arena.closest < arena.scenario["spacing"] or arena.least_gap < arena.scenario["spacing"] / 2:
        raise RuntimeError("that breaks the spacing")


def pass_door(arena: Arena) -> None:
    start_all(arena)
    seconds = arena.wait_until("the door", lambda: all(arena.truth[name].x > DOOR_X for name in arena.names))
    print(f"all are through the door after {seconds:.1f} s", flush=True)
    if arena.processes.pop("supervisor").wait(timeout=60) != 0:
        raise RuntimeError(f"the supervisor failed:\n{arena.said('supervisor')}")
    print(arena.said("supervisor"), end="", flush=True)
    print(f"no two robots came closer than {arena.closest:.2f} m", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=Path, default=Path(__file__).resolve().parents[2] / "build/bin")
    parser.add_argument("--out", type=Path, default=Path(time.strftime("runs/fleet-%Y%m%d-%H%M%S")))
    parser.add_argument("--seed", type=int, default=random.randrange(10_000), help="of the order of starting")
    examples = parser.add_mutually_exclusive_group()
    examples.add_argument("--door", dest="scenario", action="store_const", const=DOOR, help=f"run {DOOR.name} instead")
    examples.add_argument("--far-room", dest="scenario", action="store_const", const=FAR_ROOM, help=f"run {FAR_ROOM.name} instead")
    arguments = parser.parse_args()
    enter_own_network()
    with Arena(arguments.programs, arguments.out, scenario=arguments.scenario or SCENARIO) as arena:
        if arguments.scenario == DOOR:
            pass_door(arena)
        elif arguments.scenario == FAR_ROOM:
            go_to_far_room(arena)
        else:
            play(arena, arguments.seed)
    subprocess.run([arguments.programs / "lento", "report", arguments.out / "run"], check=True)


if __name__ == "__main__":
    main()
