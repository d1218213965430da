"""What all figures share: the font, the frame and the file format."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib_fontja  # noqa: F401  Registers a font with Japanese glyphs.
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wharfcast.core.palette import FAINT, INK, MUTED

mpl.rcParams.update(
    {
        "font.family": ["DejaVu Sans", "IPAexGothic"],
        "font.size": 9,
        # A dollar sign in a facility's name is not mathematics.
        "text.parse_math": False,
        "text.color": INK,
        "axes.edgecolor": MUTED,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 9.5,
        "axes.titlelocation": "left",
        "axes.axisbelow": True,
        "grid.color": FAINT,
        "legend.frameon": False,
    }
)


def new_figure(
    title: str,
    size: tuple[float, float],
    rows: int = 1,
    columns: int = 1,
    solved: bool = True,
    **grid: Any,
) -> tuple[Figure, list[Axes]]:
    """A figure of `size` inches, and its panels row by row.

    If `solved`, Matplotlib works out the margins. `grid` goes to `Figure.subplots`.
    """
    figure = Figure(size, layout="constrained" if solved else None)
    figure.suptitle(title, x=0.01, ha="left", fontsize=11)
    return figure, list(figure.subplots(rows, columns, squeeze=False, **grid).flat)


def say_empty(axes: Axes, message: str) -> None:
    axes.text(0.5, 0.5, message, ha="center", va="center", color=MUTED, transform=axes.transAxes)
    axes.set_axis_off()


def short(name: str) -> str:
    return name if len(name) <= 20 else f"{name[:19]}…"


def save(figure: Figure, path: Path) -> None:
    figure.savefig(path, format="png", dpi=150, metadata={"Software": None})
