"""A node for each robot of a scenario, and the supervisor."""

import json
import subprocess
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_prefix
from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch_ros.actions import Node


def supervisor_job(out: str, force: bool) -> list[str]:
    """A folder that the supervisor would refuse is refused here, before any robot starts without it."""
    if not out:
        return ["--supervise"]
    folder = Path(out).expanduser()
    if folder.is_file():
        raise RuntimeError(f"out: {out} is a file, not a folder; choose another")
    if not force and any(file.name != ".lento-lock" for file in folder.glob("*")):
        raise RuntimeError(f"out: {out} already holds files; choose another, or add force:=true to replace an earlier run")
    return ["--supervise", f"--out={folder}", *(["--force"] if force else [])]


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
    jobs = [[f"--agent={name}"] for name in chosen]
    if given["supervise"] == "true":
        jobs.append(supervisor_job(given["out"], given["force"] == "true"))
    return [
        Node(
            package="lento",
            executable="lento-node",
            namespace=given["namespace"],
            arguments=[scenario, *job],
            parameters=[{"use_sim_time": given["use_sim_time"] == "true"}],
            output="screen",
        )
        for job in jobs
    ]


def generate_launch_description() -> LaunchDescription:
    flag = ["true", "false"]
    return LaunchDescription(
        [
            DeclareLaunchArgument("scenario", description="The scenario's file"),
            DeclareLaunchArgument("robots", default_value="all", description="Whose nodes to start here: all, none, or as r1,r2"),
            DeclareLaunchArgument("supervise", default_value="true", choices=flag, description="Whether to start the supervisor"),
            DeclareLaunchArgument("out", default_value="", description="Its run folder; by default a new one under runs/"),
            DeclareLaunchArgument("force", default_value="false", choices=flag, description="Whether to overwrite a run there"),
            DeclareLaunchArgument("namespace", default_value="/", description="Of the nodes, and of the scenario's relative topics"),
            DeclareLaunchArgument("use_sim_time", default_value="false", choices=flag, description="Whether to follow /clock"),
            OpaqueFunction(function=nodes_of),
        ]
    )
