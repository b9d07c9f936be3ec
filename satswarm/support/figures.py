"""Make and save Matplotlib figures, with no window and no global state."""

import os
import warnings
from pathlib import Path
from typing import IO, TYPE_CHECKING

from satswarm.errors import SettingsError
from satswarm.support.outfile import replacing
from satswarm.support.printable import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf")


def new_figure(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure  # Slow to import, and `format_of` does without.

    return Figure(figsize=(width, height), layout="constrained")


def as_label(text: object) -> str:
    """Matplotlib reads dollar signs as mathematics, and hides a label that starts with `_`."""
    label = printable(text).replace("$", r"\$")
    return " " + label if label.startswith("_") else label


def format_of(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise SettingsError(f"{path}: a plot's name must end in .{', .'.join(_FORMATS)}")
    return suffix


def save_figure(figure: "Figure", path: str | os.PathLike[str]) -> None:
    kind = format_of(path)
    with replacing(path) as draft, draft.open("wb") as stream:
        render(figure, stream, kind)


def render(figure: "Figure", stream: IO[bytes], kind: str) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(stream, format=kind, dpi=110)
