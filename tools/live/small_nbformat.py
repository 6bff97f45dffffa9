"""The one function of nbformat that ``%run notebook.ipynb`` needs.

The browser's Python has this module under the name ``nbformat``. The real one would bring a
validator of schemas with it, part of which is compiled.
"""

import json
from pathlib import Path
from types import SimpleNamespace


def read(path: str | Path, as_version: int = 4) -> SimpleNamespace:
    """A notebook of format 4, with the type and the source of each cell, and nothing else."""
    notebook = json.loads(Path(path).read_text(encoding="utf-8"))
    cells = [
        SimpleNamespace(cell_type=cell["cell_type"], source="".join(cell["source"]))
        for cell in notebook["cells"]
    ]
    return SimpleNamespace(cells=cells)
