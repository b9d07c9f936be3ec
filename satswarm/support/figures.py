"""Make and save Matplotlib figures, with no window and no global state."""

import io
import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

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
    # Drawn in memory first, as Matplotlib's writers do not all fail cleanly on a full disk.
    picture = render(figure, format_of(path))
    with replacing(path) as draft:
        draft.write_bytes(picture)


def render(figure: "Figure", kind: str) -> bytes:
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(stream, format=kind, dpi=110)
    return stream.getvalue()
