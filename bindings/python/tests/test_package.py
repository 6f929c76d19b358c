"""The manual's samples, the example, the frozen clients, and what must stay in step with the crate."""

import doctest
import inspect
import re
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from matplotlib.image import imread
from support import ROOT, close, run_python

import bfsht
import bfsht.xarray

EXAMPLE = ROOT / "examples/python/winds.py"


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/xarray.md"])
def test_the_samples_of_a_page(page: str, tmp_path: Path) -> None:
    """They run as one program. scripts/check_doc_samples.py relies on this list of pages."""
    samples = re.findall(
        r"^```python\n(.*?)^```$", (ROOT / page).read_text("utf-8"), re.MULTILINE | re.DOTALL
    )
    assert samples
    run_python("-W", "error", "-c", "".join(samples), folder=tmp_path)


@pytest.mark.parametrize("module", [bfsht, bfsht.xarray])
def test_the_sample_of_the_docstring(module) -> None:
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


@pytest.mark.parametrize(
    "client",
    # test_torch.py runs those of PyTorch.
    sorted(path for path in ROOT.glob("tests/frozen/*/*client.py") if path.stem != "torch_client"),
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_a_frozen_client(client: Path) -> None:
    assert "passes" in run_python(client)


def test_the_example_on_its_own_input(tmp_path: Path) -> None:
    printed = run_python(EXAMPLE, "--write-input", tmp_path / "winds.nc", tmp_path / "winds.png")
    rotational, divergent = map(float, re.findall(r"\d+\.\d+", printed))
    with xr.open_dataset(tmp_path / "winds.nc") as file:
        mean = ((file.u**2 + file.v**2) / 2).weighted(np.cos(np.radians(file.lat))).mean().item()
    # A mean that is weighted with cos(latitude) has an error of about 1e-4 on this grid.
    close(rotational + divergent, mean, 3e-4)
    assert 0 < divergent < rotational / 100
    assert imread(tmp_path / "winds.png").std() > 0.1


@pytest.mark.parametrize("module", [bfsht, bfsht.xarray])
def test_all_that_is_public_has_a_docstring(module) -> None:
    for item in (getattr(module, name) for name in module.__all__):
        members = [getattr(item, name) for name in vars(item) if not name.startswith("_")]
        assert all(inspect.getdoc(member) for member in [item, *members]), item


def test_types_ship() -> None:
    assert {"py.typed", "_native.pyi"} <= {path.name for path in Path(bfsht.__file__).parent.iterdir()}


def test_the_version_and_the_release_profile_are_the_crates() -> None:
    tomllib = pytest.importorskip("tomllib")
    root, binding = (
        tomllib.loads((ROOT / folder / "Cargo.toml").read_text("utf-8"))
        for folder in (".", "bindings/python")
    )
    assert bfsht.__version__ == root["package"]["version"]
    assert binding["profile"].get("release") == root["profile"].get("release")
