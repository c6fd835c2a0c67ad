"""This module draws an outcome: as a box plot with each person's line through it, or as each arm's mean over time."""

from markupsafe import Markup
from scipy import stats

from game.analysis.study.comparisons import Outcome
from game.analysis.study.trial import TrialOutcome
from game.analysis.svg import Axis, Panel, figure, round_ticks
from game.analysis.wording import spaced

_WHISKER = 1.5
"""A whisker reaches this many interquartile ranges at most."""
_ARM_STYLES = (
    "blue",
    "red square",
    "green dashed",
    "grey square dashed",
    "blue square dashed",
    "red dashed",
    "green square",
    "grey",
)
"""Arms differ in more than colour, for a black-and-white page."""
_KEY = Markup(
    '<span class="key"><svg viewBox="0 0 30 10" aria-hidden="true"><path class="line {style}" d="M1 5H29"/>'
    '<path class="dots {style}" d="M15 5h.1"/></svg>{name}</span>'
)
_FIGURE = Markup("<figure>{chart}<figcaption>{keys} Unadjusted means, with 95&nbsp;% intervals.</figcaption></figure>")


def box_plot(outcome: Outcome, height: int = 120) -> Markup:
    names = list(outcome.descriptions)
    values = [value for name in names for value in outcome.values(name)]
    across = Axis(-0.5, len(names) - 0.5, [(x, spaced(name)) for x, name in enumerate(names)])
    panel = Panel(outcome.title, height, across, round_ticks(min(values), max(values)))
    half = min(0.2, 0.04 * len(names))
    for x, name in enumerate(names):
        low, middle, high = outcome.descriptions[name].quartiles
        reach = _WHISKER * (high - low)
        within = [low, high, *(value for value in outcome.values(name) if low - reach <= value <= high + reach)]
        panel.line([(x, min(within)), (x, max(within))], "blue")
        panel.box((x - half, x + half), (low, high), "box")
        panel.line([(x - half, middle), (x + half, middle)], "trend red")
    for row in outcome.table.values():
        points = [(x, row.get(name)) for x, name in enumerate(names)]
        panel.line(points, "thin blue")
        panel.dots(points, "small faint blue")
    return figure([panel])


def mean_chart(outcome: TrialOutcome, height: int) -> Markup:
    """Return a figure of each arm's mean at each time with its 95 % interval, or nothing if there is no value."""
    means: dict[str, dict[int, tuple[float, float]]] = {arm: {} for arm in outcome.arms}
    for arm in outcome.arms:
        for x, time in enumerate(outcome.times):
            if each := outcome.describe(arm, time):
                margin = stats.t.isf(0.025, each.n - 1) * each.sd / each.n**0.5 if each.sd and each.n > 2 else 0
                means[arm][x] = each.mean, margin
    if not (
        ends := [mean + way * margin for each in means.values() for mean, margin in each.values() for way in (-1, 1)]
    ):
        return Markup()
    across = Axis(-0.4, len(outcome.times) - 0.6, list(enumerate(outcome.times.values())))
    panel, keys = Panel(outcome.title, height, across, round_ticks(min(ends), max(ends))), []
    for index, (arm, style) in enumerate(zip(outcome.arms, _ARM_STYLES, strict=False)):
        aside = 0.012 * len(outcome.times) * (index - (len(outcome.arms) - 1) / 2)  # so that no bar hides another
        points = [(x + aside, mean) for x, (mean, _) in means[arm].items()]
        for x, (mean, margin) in means[arm].items():
            panel.line([(x + aside, mean - margin), (x + aside, mean + margin)], f"thin {style.split()[0]}")
        panel.line(points, style)
        panel.dots(points, style)
        keys.append(_KEY.format(style=style, name=spaced(arm)))
    return _FIGURE.format(chart=figure([panel]), keys=Markup(" ").join(keys))
