"""Run the notebooks, and fail if a kept text output is stale. ``--update`` keeps the new ones."""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def text_outputs(cell: nbformat.NotebookNode) -> list[object]:
    """What a cell printed or showed as text. Pictures differ from one machine to the next."""
    return [
        {kind: text for kind, text in output.data.items() if kind.startswith("text/")}
        if "data" in output
        else output.text
        for output in cell.get("outputs", [])
        if output.get("name") != "stderr"
    ]


def main(update: bool) -> int:
    stale = 0
    for path in sorted(Path(__file__).parent.glob("*.ipynb")):
        kept, fresh = nbformat.read(path, as_version=4), nbformat.read(path, as_version=4)
        NotebookClient(fresh, timeout=120, record_timing=False).execute()
        if update:
            nbformat.write(fresh, path)
            continue
        for number, (old, new) in enumerate(zip(kept.cells, fresh.cells), 1):
            if text_outputs(old) != text_outputs(new):
                print(f"{path.name}, cell {number} is stale; it now gives {text_outputs(new)}")
                stale += 1
        print(f"{path.name}: ran")
    return 1 if stale else 0


if __name__ == "__main__":
    sys.exit(main(update="--update" in sys.argv[1:]))
