"""The manual's page, the example notebook and the types."""

import re
import subprocess
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

import fzs

ROOT = Path(__file__).resolve().parents[2]


def test_the_manual_runs_as_shown(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for page in ["README.md", "docs/python.md"]:
        blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
        code = "".join(blocks)
        exec(code, {})
        assert capsys.readouterr().out.splitlines() == re.findall(r"^#> (.*)", code, re.MULTILINE)
    assert (tmp_path / "bed.pdf").exists()


def test_the_notebook_runs(tmp_path):
    notebook = nbformat.read(ROOT / "examples/notebook.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()

    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    shown = [[output.data for output in cell.outputs] for cell in cells]
    assert [sum("image/svg+xml" in data for data in own) for own in shown] == [0, 1, 1, 0, 0]
    assert "<td>fuzzy(31.3, 37.9, 44.4)</td>" in shown[3][0]["text/html"]
    assert shown[4][0]["text/plain"].startswith("13.1")


def test_text_stays_text_in_a_table():
    html = fzs.Value([{"<b>": "<script>"}] * 30)._repr_html_()
    assert "<script>" not in html and "<b>" not in html and "10 more" in html


def test_the_stubs_find_a_wrong_call(tmp_path):
    (tmp_path / "use.py").write_text(
        "import fzs, numpy\n"
        "c: fzs.Value = fzs.interpolate(numpy.eye(3), params='x', degree=2)\n"
        "length: float = c.cut(0.5).length()\n"
        "fzs.interpolate(c.control, ends='y')\n"
        "c.sample(5, bye='length')\n"
    )
    command = [sys.executable, "-m", "mypy", "--strict", "use.py"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert re.findall(r"^use.py:(\d+): error", run.stdout, re.MULTILINE) == ["4", "5"], run.stdout
