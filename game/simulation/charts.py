"""This module draws the charts of a comparison."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator
from scipy.ndimage import uniform_filter1d

from game.simulation.arms import DEFAULT, Arm, controller_for
from game.simulation.comparison import Cohort, Comparison
from game.simulation.families import FAMILIES
from game.simulation.players import FLOW_BAND, STRETCH, Player
from game.simulation.playing import play
from game.simulation.signals import SIGNALS

_BLUE, _AMBER, _GREY, _GREEN = "#18467a", "#c26a00", "#6b6b6b", "#2e8b57"
_MEASURES = {
    "in_flow_percent": "Time in flow (%)",
    "changes_a_minute": "Level changes\nper minute",
    "overloaded_percent": "Time under\n50 % success (%)",
    "recovery_seconds": "Recovery once\nskill halves (s)",
}
_SESSION_LINES = {
    Arm(DEFAULT, "peaked"): (_BLUE, "-"),
    Arm(DEFAULT, "flat"): (_BLUE, "--"),
    Arm("staircase"): (_AMBER, "-"),
    Arm("fixed"): (_GREY, ":"),
}
_COURSE_LINES = {
    Arm(DEFAULT, "peaked", "honest"): (_GREEN, "-", "answers and peaked EEG"),
    Arm(DEFAULT, "none", "honest"): (_BLUE, "-", "answers"),
    Arm(DEFAULT, "peaked"): (_GREEN, "--", "peaked EEG"),
    Arm(DEFAULT): (_GREY, "-", "neither"),
    Arm(DEFAULT, "speed-task"): (_AMBER, "--", "EEG that follows speed"),
    Arm(DEFAULT, "none", "random"): (_BLUE, ":", "random answers"),
}


def draw_session_charts(comparison: Comparison, folder: Path) -> list[Path]:
    """Save the charts of a single session in `folder`, and return their paths."""
    return [_save(_arms(comparison), folder / "comparison.png"), _save(_session(comparison), folder / "session.png")]


def draw_course_chart(course: Comparison, folder: Path) -> Path:
    """Save the chart of a course in `folder`, and return its path."""
    return _save(_course(course), folder / "course.png")


def _save(canvas: Canvas, path: Path) -> Path:
    for axes in canvas.axes:
        axes.spines[["top", "right"]].set_visible(False)
    canvas.savefig(path, dpi=120)
    return path


def _arms(comparison: Comparison) -> Canvas:
    canvas = Canvas(figsize=(13, 8), layout="constrained")
    panels = canvas.subplots(1, len(_MEASURES), sharey=True, width_ratios=[2, 1, 1, 1])
    arms = comparison.cohort.arms
    figures = [comparison.figures(arm) for arm in arms]
    for axes, (measure, title) in zip(panels, _MEASURES.items(), strict=True):
        for row, arm in enumerate(arms):
            if figure := figures[row].get(measure):
                colour = _BLUE if arm.controller == DEFAULT else _GREY
                axes.plot([figure.low, figure.high], [row, row], color=colour, clip_on=False)
                axes.plot(figure.value, row, "o", color=colour, clip_on=False)
        axes.set_xlim(left=0)
        axes.set_xlabel(title)
        axes.grid(color="0.92")
    panels[0].set_yticks(range(len(arms)), [arm.label for arm in arms])
    panels[0].invert_yaxis()
    cohort = comparison.cohort
    canvas.suptitle(f"{cohort.players} simulated players, {cohort.minutes:g} minutes each: means and 95 % intervals")
    return canvas


def _session(comparison: Comparison) -> Canvas:
    canvas = Canvas(figsize=(11, 4), layout="constrained")
    example, course = canvas.subplots(1, 2)
    _example(example, comparison.cohort, Arm(DEFAULT, "peaked"))
    for arm, (colour, dashes) in _SESSION_LINES.items():
        means = uniform_filter1d(comparison.means(100 * comparison.scores[arm].in_flow), 3)  # over half a minute
        minutes = np.arange(means.shape[1]) * STRETCH / 60
        course.plot(minutes, means[0], dashes, color=colour, label=arm.label)
        course.fill_between(minutes, *np.percentile(means[1:], [2.5, 97.5], axis=0), color=colour, alpha=0.12, lw=0)
    title = f"{comparison.cohort.players} simulated players, with 95 % intervals"
    course.set(title=title, xlabel="Minutes", ylabel="In flow (%)", ylim=(0, 100))
    course.legend(frameon=False, ncols=2, loc="lower center")
    return canvas


def _course(course: Comparison) -> Canvas:
    canvas = Canvas(figsize=(11, 4.4), layout="constrained")
    example, lines = canvas.subplots(1, 2)
    _example(example, course.cohort, Arm(DEFAULT, "none", "honest"))
    sessions = range(1, (course.cohort.sessions or 1) + 1)
    for arm, (colour, dashes, label) in _COURSE_LINES.items():
        means = course.means(100 * course.scores[arm].in_flow)
        lines.plot(sessions, means[0], dashes, marker="o", markersize=4, color=colour, label=label)
        lines.fill_between(sessions, *np.percentile(means[1:], [2.5, 97.5], axis=0), color=colour, alpha=0.1, lw=0)
    title = f"{DEFAULT} on {course.cohort.players} simulated players, with 95 % intervals"
    lines.set(title=title, xlabel=f"Session of {course.cohort.minutes:g} minutes", ylabel="In flow (%)", ylim=(0, 100))
    lines.xaxis.set_major_locator(MaxNLocator(integer=True))
    lines.legend(frameon=False, ncols=2, loc="lower center")
    return canvas


def _example(axes: Axes, cohort: Cohort, shown: Arm) -> None:
    """Draw one player's first session. They are chosen by traits, not by outcome: they like the most extra speed."""
    players = (Player(FAMILIES[cohort.families[0]], cohort.seed, number) for number in range(40))
    player = max(players, key=lambda player: player.skill * (player.preference - 1))
    day, speeds = player.day(1, cohort.minutes), np.array(player.family.speeds)
    minutes = np.arange(len(day.attention)) * STRETCH / 60
    preferred = speeds[0] * np.exp(-day.challenge[:, 0])
    band = (np.interp(preferred * np.exp(edge), speeds, range(1, len(speeds) + 1)) for edge in (-FLOW_BAND, FLOW_BAND))
    axes.fill_between(minutes, *band, color=_GREEN, alpha=0.18, lw=0, label="in flow")
    for arm in (Arm("staircase"), shown):
        levels = play(controller_for(player, arm), day, SIGNALS[arm.signal], arm.answers).levels
        axes.step(minutes, levels, where="post", color=_BLUE if arm == shown else _AMBER, label=arm.label)
    axes.set(title="One simulated player who likes a challenge", xlabel="Minutes", ylabel="Level", ylim=(0, None))
    axes.legend(frameon=False, loc="lower center")
