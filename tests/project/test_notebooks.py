"""The notebooks run. Their own assertions check what their text says."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
MACHINE_DETAILS = re.compile(r"/(tmp|home|root|work|usr)/|site-packages|0x[0-9a-f]{8}|Warning")
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def require_clean_outputs(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert outputs
    for output in outputs:
        assert output.output_type != "error" and output.get("name") != "stderr", output
        text = output.get("text") or output.data["text/plain"]
        assert not MACHINE_DETAILS.search(text), text
        assert not re.search(r"  (failed|crashed)\b", text), text
        assert "Figure size" not in text or {"image/png", "image/svg+xml"} & output.data.keys()


@each_notebook
def test_the_saved_outputs_are_those_of_one_clean_run(path):
    notebook = nbformat.read(path, as_version=4)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert path.stat().st_size < 400_000
    require_clean_outputs(notebook)


@each_notebook
def test_it_runs(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    require_clean_outputs(notebook)
