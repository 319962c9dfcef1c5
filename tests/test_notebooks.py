import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]
# What each prints or shows, and a file that it writes.
EXPECTED = {
    "1-first-link": ("clear: 4.97 F1 over 15.21 km", "laporan.docx"),
    "2-k-factor-and-mast-height": ("k = 4/3: marginal from 37 m, clear from 58 m", "terrain.tif"),
    "3-network-from-a-spreadsheet": ("survey-1.xlsx", "survey-1.xlsx"),
}


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_and_shows_a_result(path, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (folder := tmp_path / "notebooks").mkdir()
    book = nbformat.read(path, 4)
    NotebookClient(book, timeout=180, resources={"metadata": {"path": folder}}).execute()
    outputs = [each for cell in book.cells for each in cell.get("outputs", ())]
    printed, file = EXPECTED[path.stem]
    assert printed in "".join(each.get("text", "") for each in outputs)
    assert (folder / "pathprofile-demo" / file).is_file()
    (shown,) = [each.data["text/html"] for each in outputs if "text/html" in each.get("data", ())]
    assert "<table" in shown and "data:image/png" in shown
