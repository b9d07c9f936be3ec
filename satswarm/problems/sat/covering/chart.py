"""Draw a suite's coverage against its rows."""

import os

from matplotlib.ticker import MaxNLocator

from satswarm.support.figures import new_figure, save_figure


def save_chart(
    path: str | os.PathLike[str], title: str, noun: str, curve: list[int], possible: int, bound: int
) -> None:
    axes = (figure := new_figure(7, 4.2)).subplots()
    shares = [100 * covered / max(possible, 1) for covered in (0, *curve)]
    axes.plot(shares, marker="." if len(curve) < 80 else "", clip_on=False)
    if bound:
        axes.axvline(
            bound, color="grey", linestyle="--", label=f"a complete suite needs {bound} or more"
        )
        axes.legend(loc="lower center")
    axes.set(title=title, xlabel="rows", ylabel=f"possible {noun}s covered, %", ylim=(0, 102))
    axes.set_xlim(left=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    save_figure(figure, path)
