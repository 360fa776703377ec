"""The examples of the README and the manual run as printed, on mock data under the real data's names."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from cobaya.model import get_model
from cobaya.yaml import yaml_load

import sagenet_rs

ROOT = Path(__file__).resolve().parents[3]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)

# How the lines start that are left out.
NOT_RUN = (
    "note:",  # output
    "cargo install",
    "pip install",
    "cargo xtask test",  # .ci/run has these three
    "cargo xtask explorer",
    "cargo xtask docs",
    "cargo xtask bench",
    "cargo xtask figures",
    "cargo xtask gen-data --prior wide",  # over a gigabyte
    "cargo xtask train --model compact",  # it reads that file
)

# The programs are built, and cargo finds xtask only inside the checkout. Training is cut short.
XTASK = """
cargo() {
    shift
    case $1 in
    train) "sagenet-$@" --steps 2 ;;
    gen-data | evaluate) "sagenet-$@" ;;
    *) sagenet "$@" ;;
    esac
}
"""

# What a page takes as done by its reader.
BEFORE = {"report.md": "sagenet fit --pta nanograv15 --lvk C_O1_O2_O3.dat --neff --bbn"}


def scripts():
    """One for each section that has commands."""
    for page in PAGES:
        for section in re.split(r"^## ", FENCED.sub("", page.read_text()), flags=re.MULTILINE):
            lines = [line[4:] for line in section.splitlines() if line.startswith("    ")]
            if kept := [line for line in lines if not line.startswith(NOT_RUN)]:
                name = f"{page.name}: {section.splitlines()[0].lstrip('# ')}"
                yield pytest.param("\n".join([BEFORE.get(page.name, ""), *kept]), id=name)


def blocks(page, language):
    return [text for found, text in FENCED.findall(page.read_text()) if found == language]


@pytest.fixture
def readers_folder(tmp_path, mock_data, mirror, monkeypatch):
    folder = tmp_path / "reader"
    for name in ("data/examples", "data/priors", "crates/python/examples"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copytree(mock_data[0], folder / "nanograv15")
    shutil.copy(mock_data[1], folder / "C_O1_O2_O3.dat")
    monkeypatch.chdir(folder)
    programs = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"
    monkeypatch.setenv("PATH", f"{programs}{os.pathsep}{Path(sys.executable).parent}", prepend=os.pathsep)


@pytest.mark.skipif(sys.platform == "win32", reason="the commands are for a Unix shell")
@pytest.mark.parametrize("script", list(scripts()))
def test_the_commands_run(script, readers_folder):
    done = subprocess.run(["bash", "-exc", XTASK + script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_each_python_block_runs_alone(page, readers_folder):
    for block in blocks(page, "python"):
        done = subprocess.run([sys.executable, "-c", block], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


def test_the_prior_file_is_taken(readers_folder):
    (text,) = blocks(ROOT / "docs/fitting.md", "toml")
    Path("prior.toml").write_text(text)
    samples = sagenet_rs.fit(sagenet_rs.likelihoods.PTA("nanograv15"), "prior.toml", samples=1000).samples
    assert {"log10r", "n_t", "H0", "log10_A_bhb"} <= set(samples) and samples["DN_eff"].min() >= 0


def test_the_cobaya_likelihoods_make_a_model(readers_folder, injected):
    (text,) = blocks(ROOT / "docs/python.md", "yaml")
    found = get_model(yaml_load(text) | {"params": injected}).loglikes({}, as_dict=True, return_derived=False)
    assert len(found) == 5 and np.isfinite(list(found.values())).all()


def test_a_potential_gives_camb_its_tilt(readers_folder):
    (text,) = blocks(ROOT / "docs/inflation.md", "yaml")
    params = {"T_re": 1e9, "H0": 67.4, "ombh2": 0.0224, "omch2": 0.12, "As": 2.1e-9, "tau": 0.05}
    model = get_model(yaml_load(text) | {"params": params, "likelihood": {"one": None}})
    model.add_requirements({"CAMBdata": None, "Cl": {"tt": 100}})
    model.logposterior({})
    found = model.provider.get_CAMBdata().Params.InitPower.ns
    assert found == pytest.approx(sagenet_rs.solve(potential="t-model", T_re=1e9).derived["n_s"], abs=1e-4)
