"""Draw the course of one run."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satswarm.problems.sat.result import Result
from satswarm.search.plan import Progress
from satswarm.support.figures import as_label, new_figure


def run_chart(result: Result, name: str) -> Figure:
    history, is_steered = result.history, bool(result.steering_steps)
    figure = new_figure(8, 7.5 + 2.5 * is_steered)
    figure.suptitle(as_label(f"{name}: {result.solver}, refiner {result.refine}: {result.status}"))
    cost, false, *groups, learned = figure.subplots(3 + is_steered, sharex=True)
    seconds = [point.seconds for point in history]
    marker = "." if len(history) < 60 else ""
    for axes, label, values in (
        (cost, "best UniSAT cost", [point.cost for point in history]),
        (false, "fewest false clauses", [point.false_clauses for point in history]),
    ):
        axes.step(seconds, values, where="post", marker=marker, clip_on=False)
        axes.set(ylabel=label, yscale="symlog" if max(values, default=0) > 50 else "linear")
        axes.set_ylim(bottom=0)
    false.yaxis.get_major_locator().set_params(
        **({"integer": True} if false.get_yscale() == "linear" else {})
    )
    if is_steered:
        _draw_groups(groups[0], [point for point in history if point.group_costs], marker)

    actions = dict.fromkeys(action for point in history for action in point.probabilities)
    for action in actions:
        chances = [point.probabilities.get(action, float("nan")) for point in history]
        learned.plot(seconds, chances, marker=marker, label=as_label(action))
    learned.set(xlabel="seconds", ylabel="automata's probabilities", ylim=(0, 1))
    learned.set_xlim(left=0)
    if actions:
        learned.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize="small")
    else:
        learned.text(0.5, 0.5, "no automaton took part", ha="center", transform=learned.transAxes)
    return figure


def _draw_groups(axes: Axes, history: list[Progress], marker: str) -> None:
    """ICA's groups are its empires. One that has fallen shows as a spike."""
    seconds = [point.seconds for point in history]
    for group, costs in enumerate(zip(*(point.group_costs for point in history), strict=True), 1):
        axes.plot(seconds, costs, marker=marker, linewidth=1, label=str(group))
    axes.set(ylabel="mean cost of 64 searches")
    axes.set_ylim(bottom=0)
    axes.legend(title="empire or group", loc="center left", bbox_to_anchor=(1, 0.5), ncols=2)
