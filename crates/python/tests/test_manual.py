"""The manual's examples, as they are printed."""

import re

import numpy as np
import pytest


def run(page):
    names = {}
    for block in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL):
        exec(block, names)
    return names


def test_the_examples_of_your_own_parts(root):
    found = run(root / "docs/your-own-likelihood.md")
    assert found["posterior"].samples["log10epsilon"].std() == pytest.approx(0.5, abs=0.02)
    assert found["snr"] == pytest.approx(1e-3 * np.sqrt(2 * 31557600 * 0.99), rel=1e-4)
    assert found["built_in"].derived["n_s"] == pytest.approx(found["formula"].derived["n_s"], abs=1e-6)


def test_its_rust_is_that_of_the_files_which_it_names(root):
    text = (root / "docs/your-own-likelihood.md").read_text()
    parts = re.findall(r"\]\(\.\./(crates/\S+\.rs)\).*?```rust\n(.*?)```", text, re.DOTALL)
    assert len(parts) == text.count("```rust") == 4
    for path, block in parts:
        source = "".join((root / path).read_text().split())
        assert all("".join(piece.split()) in source for piece in block.split("\n\n")), path


def test_the_example_of_a_source(root):
    found = run(root / "docs/sources.md")
    assert found["truth"].delta_neff_gw == pytest.approx(
        1e-12 * 0.5 * np.sqrt(2 * np.pi) / 5.616e-6, rel=1e-3
    )
    assert np.median(found["posterior"].samples["log10f_peak"]) == pytest.approx(np.log10(3e-3), abs=0.005)


def test_the_example_of_induced_waves(root):
    found = run(root / "docs/induced.md")
    assert found["spectrum"].derived["f_pbh"] == pytest.approx(0.13, abs=0.005)
    assert found["snr"][1] == pytest.approx(100 * found["snr"][0], rel=1e-3)


def test_the_example_of_a_report(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = run(root / "docs/report.md")
    best, mean = found["report"].best["parameters"]["DN_eff"], found["posterior"].samples["DN_eff"].mean()
    assert best == pytest.approx(mean, abs=0.01) and len(found["comparison"].summary()["fits"]) == 2
