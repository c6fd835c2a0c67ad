"""Pictures of a comparison."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from scipy.ndimage import uniform_filter1d

from game.simulation.arms import ARMS, Arm, controller_for
from game.simulation.comparison import Cohort, Comparison
from game.simulation.families import FAMILIES
from game.simulation.players import FLOW_BAND, STRETCH, Player
from game.simulation.playing import play
from game.simulation.signals import SIGNALS

_BLUE, _AMBER, _GREY, _GREEN = "#18467a", "#c26a00", "#6b6b6b", "#2e8b57"
_MEASURES = {
    "in_flow_percent": "Time in flow (%)",
    "changes_a_minute": "Level changes\na minute",
    "overloaded_percent": "Time under\n50 % success (%)",
    "recovery_seconds": "Recovery once\nskill halves (s)",
}
_COURSES = {
    Arm("flow", "peaked"): (_BLUE, "-"),
    Arm("flow", "flat"): (_BLUE, "--"),
    Arm("staircase"): (_AMBER, "-"),
    Arm("fixed"): (_GREY, ":"),
}


def draw_charts(comparison: Comparison, folder: Path) -> list[Path]:
    paths = []
    for name, canvas in (("comparison", _arms(comparison)), ("session", _session(comparison))):
        for axes in canvas.axes:
            axes.spines[["top", "right"]].set_visible(False)
        paths.append(folder / f"{name}.png")
        canvas.savefig(paths[-1], dpi=120)
    return paths


def _arms(comparison: Comparison) -> Canvas:
    canvas = Canvas(figsize=(13, 6), layout="constrained")
    panels = canvas.subplots(1, len(_MEASURES), sharey=True, width_ratios=[2, 1, 1, 1])
    figures = [comparison.figures(arm) for arm in ARMS]
    for axes, (measure, title) in zip(panels, _MEASURES.items(), strict=True):
        for row, arm in enumerate(ARMS):
            if figure := figures[row].get(measure):
                colour = _BLUE if arm.controller.startswith("flow") else _GREY
                axes.plot([figure.low, figure.high], [row, row], color=colour, clip_on=False)
                axes.plot(figure.value, row, "o", color=colour, clip_on=False)
        axes.set_xlim(left=0)
        axes.set_xlabel(title)
        axes.grid(color="0.92")
    panels[0].set_yticks(range(len(ARMS)), [arm.label for arm in ARMS])
    panels[0].invert_yaxis()
    cohort = comparison.cohort
    canvas.suptitle(f"{cohort.players} simulated players, {cohort.minutes:g} minutes each: means and 95 % intervals")
    return canvas


def _session(comparison: Comparison) -> Canvas:
    canvas = Canvas(figsize=(11, 4), layout="constrained")
    example, course = canvas.subplots(1, 2)
    _example(example, comparison.cohort)
    for arm, (colour, dashes) in _COURSES.items():
        means = uniform_filter1d(comparison.means(100 * comparison.scores[arm].in_flow), 3)  # over half a minute
        minutes = np.arange(means.shape[1]) * STRETCH / 60
        course.plot(minutes, means[0], dashes, color=colour, label=arm.label)
        course.fill_between(minutes, *np.percentile(means[1:], [2.5, 97.5], axis=0), color=colour, alpha=0.12, lw=0)
    title = f"{comparison.cohort.players} simulated players, with 95 % intervals"
    course.set(title=title, xlabel="Minutes", ylabel="In flow (%)", ylim=(0, 100))
    course.legend(frameon=False, ncols=2, loc="lower center")
    return canvas


def _example(axes: Axes, cohort: Cohort) -> None:
    """Chosen by traits, not by outcome: of a few players, the one who likes the most speed beyond their skill."""
    players = (Player(FAMILIES[cohort.families[0]], cohort.seed, number) for number in range(40))
    player = max(players, key=lambda player: player.skill * (player.taste - 1))
    day, speeds = player.day(1, cohort.minutes), np.array(player.family.speeds)
    minutes = np.arange(len(day.attention)) * STRETCH / 60
    preferred = speeds[0] * np.exp(-day.challenge[:, 0])
    band = (np.interp(preferred * np.exp(edge), speeds, range(1, len(speeds) + 1)) for edge in (-FLOW_BAND, FLOW_BAND))
    axes.fill_between(minutes, *band, color=_GREEN, alpha=0.18, lw=0, label="in flow")
    for arm in (Arm("staircase"), Arm("flow", "peaked")):
        levels = play(controller_for(player, arm), day, SIGNALS[arm.signal]).levels
        axes.step(minutes, levels, where="post", color=_COURSES[arm][0], label=arm.label)
    axes.set(title="One simulated player who likes a challenge", xlabel="Minutes", ylabel="Level", ylim=(0, None))
    axes.legend(frameon=False, ncols=3, loc="lower center")
