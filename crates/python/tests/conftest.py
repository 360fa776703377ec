import json
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
EXAMPLES = ROOT / "crates/python/examples"
sys.path.insert(0, str(EXAMPLES))


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def example():
    """The first reference case."""
    return {"r": 0.01, "cr": 1, "T_re": 2e3, "kappa10": 0.01}


@pytest.fixture(scope="session")
def reference():
    lines = {name: (ROOT / f"data/reference/{name}.jsonl").read_text() for name in ("converged", "stiffgwpy")}
    return {name: [json.loads(line) for line in text.splitlines()] for name, text in lines.items()}


@pytest.fixture
def mock_data(tmp_path):
    import problem

    return problem.write_mock_data(tmp_path)
