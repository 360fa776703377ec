"""Draws the manual's figures again, and runs the tutorial: `cargo xtask figures --data FOLDER`."""

import argparse
import shutil
import subprocess
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"

DRAWN_BY = {
    "spectra.png": "predict --params data/examples/scan.csv",
    "history.png": "history --params data/examples/point.yml",
    "snr.png": "snr --params data/examples/point.yml",
    "map.svg": "map --r 0.01 --cr 1 --x T_re=1e-3:1e7:log --y kappa10=1e-7:1e2:log"
    " --detector lisa --detector et --neff --bbn",
    "island.svg": "map --r 0.07 --cr 1 --x w_re=0.4:0.7 --y T_re=1e-3:10:log"
    " --detector lisa --neff 3.044,0.102 --snr-kind without-foregrounds",
}


def sagenet(words: str, *more: str | Path) -> None:
    command = [ROOT / "target/release/sagenet", *words.split(), *more]
    subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)


def draw_the_real_fit(data: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        fit = Path(scratch) / "fit"
        sagenet("fit --neff --bbn --out", fit, "--pta", data / "nanograv15", "--lvk", data / "C_O1_O2_O3.dat")
        for name in ("corner.svg", "spectrum.svg", "overview.svg"):
            shutil.copy(fit / name, DOCS / "figures")
        sagenet("report --profile n_t --force --plot", DOCS / "figures/profile.svg", fit)


def run_the_tutorial() -> None:
    path = DOCS / "tutorial.ipynb"
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, record_timing=False).execute()
    notebook.metadata["language_info"] = {"name": "python"}  # without this machine's version
    nbformat.write(notebook, path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds nanograv15/ and C_O1_O2_O3.dat")
    draw_the_real_fit(parser.parse_args().data)
    for name, words in DRAWN_BY.items():
        sagenet(words, "--force", "--plot", DOCS / "figures" / name)
    run_the_tutorial()


if __name__ == "__main__":
    main()
