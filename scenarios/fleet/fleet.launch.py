"""A node for each robot of a scenario, and the supervisor."""

import json
import subprocess
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_prefix
from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.events.process import ProcessExited
from launch_ros.actions import Node

BAD_INPUT = 2  # The exit code of lento-node.


def flag(given: dict[str, str], name: str) -> bool:
    """In any letter case, since ROS 2's own launch files take both true and True."""
    if given[name].lower() not in ("true", "false"):
        raise RuntimeError(f"{name}: '{given[name]}' is neither true nor false")
    return given[name].lower() == "true"


def end_if_refused(supervisor: ProcessExited, _: LaunchContext) -> None:
    """The supervisor judges its run folder itself. Without it the robots would only stand and wait."""
    if supervisor.returncode == BAD_INPUT:
        raise RuntimeError("the supervisor has refused to start, and says why above; here --out is out:=, and --force is force:=true")


def nodes_of(context: LaunchContext) -> list[Any]:
    given: dict[str, str] = context.launch_configurations
    scenario = str(Path(given["scenario"]).expanduser().resolve())
    program = Path(get_package_prefix("lento")) / "lib/lento/lento-node"
    listed = subprocess.run([str(program), scenario, "--list-robots"], capture_output=True, text=True, check=False)
    if listed.returncode != 0:
        raise RuntimeError(listed.stderr.strip())
    names: list[str] = json.loads(listed.stdout)
    words: dict[str, list[str]] = {"all": names, "none": []}
    chosen = words.get(given["robots"], [name.strip() for name in given["robots"].split(",")])
    if unknown := [name for name in chosen if name not in names]:
        raise RuntimeError(f"robots: {unknown} are not in {scenario}; choose from {names}")

    def node(*job: str, **options: Any) -> Any:
        return Node(
            package="lento",
            executable="lento-node",
            namespace=given["namespace"],
            arguments=[scenario, *job],
            parameters=[{"use_sim_time": flag(given, "use_sim_time")}],
            output="screen",
            **options,
        )

    cmd_vel = [f"--cmd-vel={given['cmd_vel']}"] if given["cmd_vel"] else []
    nodes = [node(f"--agent={name}", *cmd_vel) for name in chosen]
    if flag(given, "supervise"):
        out = [f"--out={Path(given['out']).expanduser()}"] if given["out"] else []
        force = ["--force"] if flag(given, "force") else []
        nodes.append(node("--supervise", *out, *force, on_exit=end_if_refused))
    return nodes


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("scenario", description="The scenario's file"),
            DeclareLaunchArgument("robots", default_value="all", description="Whose nodes to start here: all, none, or as r1,r2"),
            DeclareLaunchArgument("supervise", default_value="true", description="Whether to start the supervisor"),
            DeclareLaunchArgument("out", default_value="", description="Its run folder; by default a new one under runs/"),
            DeclareLaunchArgument("force", default_value="false", description="Whether to overwrite a run there"),
            DeclareLaunchArgument("cmd_vel", default_value="", description="The topic of commands, as /{robot}/mux/in; by default the scenario's"),
            DeclareLaunchArgument("namespace", default_value="/", description="Of the nodes, and of the scenario's relative topics"),
            DeclareLaunchArgument("use_sim_time", default_value="false", description="Whether to follow /clock"),
            OpaqueFunction(function=nodes_of),
        ]
    )
