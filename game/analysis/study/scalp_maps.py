"""This module draws scalp maps of the change in θ and α power from a baseline (after Natalizio et al. 2024)."""

import base64
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bci.channels import position
from bci.recording import Array
from game.analysis.study.band_power import Powers
from game.analysis.study.inference import FEWEST

FEWEST_CHANNELS = 4
_BANDS = ("θ", "α")


@dataclass(frozen=True)
class Change:
    """This is a condition's change in power from the baseline, in arrays of shape (n_channels, 2): θ and α."""

    condition: str
    n: int
    channels: Sequence[str]
    decibels: Array
    dz: Array | None
    """Cohen's dz is None if there are too few people."""

    @property
    def picture(self) -> str | None:
        """Return a PNG in base 64, or None if too few of the channels have a known place."""
        rows = {place: row for row, name in enumerate(self.channels) if (place := position(name))}
        if len(rows) < FEWEST_CHANNELS:
            return None
        measures = {"dB": self.decibels, **({} if self.dz is None else {"dz": self.dz})}
        maps = {
            f"{band}, {unit}": values[[*rows.values()], column]
            for unit, values in measures.items()
            for column, band in enumerate(_BANDS)
        }
        return _draw(maps, np.array([*rows]))


def change(people: Sequence[Mapping[str, Powers]], baseline: str, condition: str) -> Change | None:
    """Return the change over the channels that at least half of the people have in both conditions."""
    by_channel: dict[str, list[Array]] = {}
    pairs = [(each[baseline], each[condition]) for each in people if each.get(baseline) and each.get(condition)]
    for before, after in pairs:
        for name in (name for name in before if name in after):
            by_channel.setdefault(name, []).append(10 * np.log10(after[name][:2] / before[name][:2]))
    kept = {name: np.array(values) for name, values in by_channel.items() if 2 * len(values) >= len(pairs)}
    if not kept:
        return None
    means = np.array([values.mean(axis=0) for values in kept.values()])
    enough = min(map(len, kept.values())) >= FEWEST
    spreads = np.array([values.std(axis=0, ddof=1) for values in kept.values()]) if enough else np.zeros(1)
    return Change(condition, len(pairs), [*kept], means, means / spreads if spreads.all() else None)


def _draw(maps: Mapping[str, Array], places: Array) -> str:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from mne.viz import plot_topomap

    figure = Figure((8, 1.75), dpi=130)
    FigureCanvasAgg(figure)
    for column, (title, values) in enumerate(maps.items()):
        head, scale = (
            figure.add_axes((column / 4, 0.02, 0.19, 0.84)),
            figure.add_axes((column / 4 + 0.19, 0.15, 0.008, 0.6)),
        )
        limit = max(float(np.abs(values).max()), 1.0)  # so that next to nothing looks pale
        style = {"cmap": "RdBu_r", "vlim": (-limit, limit), "contours": 0, "sphere": 1.0, "res": 96}
        image, _ = plot_topomap(values, places, axes=head, show=False, **style)
        head.set_title(title, fontsize=10, pad=2)
        figure.colorbar(image, scale).ax.tick_params(labelsize=8)
    content = io.BytesIO()
    figure.savefig(content, format="png", transparent=True, metadata={"Software": None})
    return base64.b64encode(content.getvalue()).decode()
