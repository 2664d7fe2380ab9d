"""The names under which an experiment's algorithms and crossovers are shown."""

from collections.abc import Iterable

from jspga.algorithms import bundled
from jspga.formats.source.yaml_text import Document
from jspga.ga import crossovers
from jspga.model.errors import InputError, listed, located, note, quoted, suggestion
from jspga.study.experiment.cells import Cell
from jspga.study.experiment.own_files import without_folders


def labels_in(given: dict[str, str], document: Document, cells: Iterable[Cell]) -> dict[str, str]:
    """Read the experiment's key `labels`, and return them by the names that its cells use."""
    names = list(dict.fromkeys(name for cell in cells for name in cell.names))
    labels: dict[str, str] = {}
    places = {}
    for written, label in given.items():
        name = without_folders(written)
        places[name] = document.where(["labels", written])
        with located(places[name]):
            if name in labels:
                raise InputError(f"{name} has two labels", "Remove one.")
            if name in names:
                labels[name] = " ".join(label.split())
            elif name in (*bundled.names(), *crossovers.names()):
                note(f"{name} does not run in this experiment, so its label is not used")
            else:
                cause = f"{quoted(written)} is no algorithm or crossover of the experiment"
                raise InputError(cause, f"{suggestion(name, names)}Allowed: {listed(names)}.")
    for name, label in labels.items():
        same = [other for other in names if other != name and labels.get(other, other) == label]
        if same:
            cause = f"{name} and {same[0]} would both be shown as {quoted(label)}"
            raise InputError(cause, "Give each a label of its own.", places[name])
    return labels
