"""What `cargo package` and the wheel ship."""

import importlib.metadata
import os
import re
import subprocess
from pathlib import Path

import pytest

CRATES = sorted(Path(__file__).resolve().parents[2].iterdir())


def packaged(crate):
    command = ["cargo", "package", "--list", "--allow-dirty", "--offline"]
    names = subprocess.run(command, cwd=crate, capture_output=True, text=True, check=True).stdout
    return {crate / name for name in names.splitlines()}


@pytest.mark.parametrize("crate", CRATES, ids=lambda crate: crate.name)
def test_a_crate_ships_its_readme(crate):
    assert crate / "README.md" in packaged(crate)


@pytest.mark.parametrize("crate", CRATES, ids=lambda crate: crate.name)
def test_packaged_rust_reads_only_packaged_files(crate):
    files = packaged(crate)
    for source in (path for path in files if path.suffix == ".rs"):
        text = source.read_text()
        for name in re.findall(r'(?:include_\w+!\(|#\[path = )"(.*?)"', text):
            assert Path(os.path.normpath(source.parent / name)) in files, f"{source} includes {name}"
        assert "CARGO_MANIFEST_DIR" not in text or not re.search(r'[/"]\.\./', text), source


def test_the_wheel_has_a_readme():
    assert "import sagenet_rs" in importlib.metadata.metadata("sagenet-rs").json["description"]
