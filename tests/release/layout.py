"""How the types of the installed headers lie in memory, and the record of that for each soname.

Run as a program, with the soname, it adds new types and enumerators to the record. It never changes one.
"""

import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
INCLUDES = [HERE.parents[1] / "agents/include", HERE.parents[1] / "runtime/include"]
CLASSES = {"structure_type", "class_type", "union_type"}
MARKS = {"pointer_type": "*", "reference_type": "&", "array_type": "[]"}
# What is kept of a library's type beside Lento's own names. Allocators and the like are spelled by its version.
PLAIN_WORDS = {"basic_string", "bool", "char", "short", "int", "long", "unsigned", "float", "double"}


@dataclass
class Entry:
    """Of the debug information."""

    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Entry"] = field(default_factory=list)


def debug_entries(includes):
    """By their offsets, for all headers under `includes`."""
    source = "".join(f'#include "{header}"\n' for folder in includes for header in sorted(folder.rglob("*.hpp")))
    eigen = subprocess.check_output(["pkg-config", "--cflags", "eigen3"], text=True).split()
    every_type = ["-g", "-fno-eliminate-unused-debug-types", "-femit-class-debug-always"]
    with tempfile.NamedTemporaryFile(suffix=".o") as compiled:
        command = ["g++", "-std=c++20", *every_type, *eigen, *(f"-I{folder}" for folder in includes)]
        subprocess.run([*command, "-c", "-o", compiled.name, "-x", "c++", "-"], input=source, text=True, check=True)
        dump = subprocess.check_output(["readelf", "--debug-dump=info", compiled.name], text=True)
    entries, parents = {}, []
    for line in dump.splitlines():
        if start := re.match(r" <(\d+)><(\w+)>: .*\(DW_TAG_(\w+)\)", line):
            entry = entries[f"<0x{start[2]}>"] = Entry(start[3])
            parents[int(start[1]) :] = [entry]
            if len(parents) > 1:
                parents[-2].children.append(entry)
        elif attribute := re.match(r" +<\w+> +DW_AT_(\w+) *: (?:\(indirect[^)]*\): )?(.*)", line):
            parents[-1].attributes[attribute[1]] = attribute[2].strip()
    return entries


def type_name(entries, user):
    """That of a member, seen through aliases, as in `vector<PhaseSummary>`."""
    entry = entries.get(user.attributes.get("type"))
    if entry is None:
        return "void"
    if entry.tag not in {*CLASSES, "enumeration_type", "base_type"}:
        return type_name(entries, entry) + MARKS.get(entry.tag, "")
    name, _, arguments = entry.attributes.get("name", "").partition("<")
    words = [own or word for own, word in re.findall(r"lento::([\w:]+)|(\w+)", arguments) if own or word in PLAIN_WORDS]
    return f"{name}<{' '.join(dict.fromkeys(words))}>" if words else name


def lines_of(entries, scope, prefix=""):
    for entry in scope.children:
        name, size = prefix + entry.attributes.get("name", ""), entry.attributes.get("byte_size")
        if entry.tag == "enumeration_type" and size:
            yield f"{name}, {size} bytes"
            yield from (f"{name}::{one.attributes['name']} = {one.attributes['const_value']}" for one in entry.children)
        members = [
            f"{one.attributes.get('name', 'base')} at {one.attributes['data_member_location']} is {type_name(entries, one)}"
            for one in entry.children
            if "data_member_location" in one.attributes
        ]
        if entry.tag in CLASSES and members:
            yield f"{name}, {size} bytes: {', '.join(members)}"
        if entry.tag in {*CLASSES, "namespace"}:
            yield from lines_of(entries, entry, name + "::")


def layout(includes=INCLUDES):
    """A line for each type and each enumerator."""
    entries = debug_entries(includes)
    spaces = [entry for entry in entries.values() if entry.tag == "namespace" and entry.attributes.get("name") == "lento"]
    return {line for space in spaces for line in lines_of(entries, space)}


def record_of(soname):
    return HERE / "layouts" / f"{soname}.txt"


def recorded(soname):
    return set(record_of(soname).read_text().splitlines()) if record_of(soname).exists() else set()


def broken_promise(soname, now):
    """Why a program that was built against the record would not work with `now`, if so."""
    lost = "\n".join(sorted(recorded(soname) - now))
    return lost and f"Programs that link {soname} rely on these; raise the minor version in package.xml:\n{lost}"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Give the soname, as in liblento_runtime.so.1.1")
    lines = layout()
    if complaint := broken_promise(sys.argv[1], lines):
        sys.exit(complaint)
    record_of(sys.argv[1]).write_text("".join(f"{line}\n" for line in sorted(lines)))
