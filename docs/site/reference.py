"""The reference pages, from the programs' help, the docstrings and the crates' manifests."""

import importlib
import inspect
import json
import re
import subprocess
from pathlib import Path

MODULES = ["sagenet_rs", "sagenet_rs.likelihoods", "sagenet_rs.detectors", "sagenet_rs.cobaya"]


def printed_by(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def flags(programs: Path) -> str:
    listing = printed_by(programs / "sagenet", "--help").split("Commands:\n")[1].split("\n\n")[0]
    helps = {
        f"sagenet {name}": printed_by(programs / "sagenet", name, "--help")
        for name in re.findall(r"^  (\S+)", listing, re.MULTILINE)
        if name != "help"
    }
    for name in ("gen-data", "train", "evaluate"):
        helps[f"cargo xtask {name}"] = printed_by(programs / f"sagenet-{name}", "--help")
    sections = (f"## {name}\n\n```text\n{text}```\n" for name, text in helps.items())
    return "# Flags\n\nThis is what each command prints for `--help`.\n\n" + "\n".join(sections)


def python_entry(name: str, member: object) -> str:
    if inspect.isclass(member):
        # Our private base classes hold public methods. Those of other packages have their own manuals.
        foreign = [base.__name__ for base in member.__mro__ if not base.__module__.startswith("sagenet_rs")]
        options = [":members:", ":undoc-members:", f":inherited-members: {', '.join(foreign)}"]
        return "\n   ".join([f".. autoclass:: {name}", *options]) + "\n"
    if callable(member):
        return f".. autofunction:: {name}\n"
    return f".. py:data:: {name}\n   :value: {member!r}\n"


def python_module(name: str) -> str:
    module = importlib.import_module(name)
    # Some public names, such as `map`, are kept out of `import *`.
    names = set(module.__all__) | {
        key
        for key, value in vars(module).items()
        if not key.startswith("_") and getattr(value, "__module__", "").startswith("sagenet_rs")
        if name == "sagenet_rs"
    }
    members = {key: getattr(module, key) for key in sorted(names, key=lambda key: (key[0].isupper(), key))}
    entries = [python_entry(key, value) for key, value in members.items() if not inspect.ismodule(value)]
    return "\n".join([f"{name}\n{'-' * len(name)}\n\n.. automodule:: {name}\n", *entries])


def python() -> str:
    return "Python reference\n================\n\n" + "\n".join(map(python_module, MODULES))


def rust() -> str:
    metadata = json.loads(printed_by("cargo", "metadata", "--no-deps", "--format-version", "1"))
    rows = [
        f'| <a href="../rust/{target["name"]}/index.html">{crate["name"]}</a> | {crate["description"]} |\n'
        for crate in sorted(metadata["packages"], key=lambda crate: str(crate["name"]))
        for target in crate["targets"]
        if "lib" in target["kind"] and crate["publish"] is None
    ]
    start = "# Rust reference\n\n[Architecture](architecture.md) says how the crates fit together.\n\n"
    return start + "| crate | |\n|---|---|\n" + "".join(rows)
