"""This module defines the widgets that set a value, each by single presses."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pygame

from game.text import tr
from game.ui import theme
from game.ui.layout import Column, Layout, Row, Widget
from game.ui.pen import Pen
from game.ui.widgets.buttons import Button
from game.ui.widgets.display import Text

_LABEL_SHARE = 0.3


class Composite(Widget):
    """A composite is a widget that is made of others."""

    def parts(self) -> Widget:
        raise NotImplementedError

    def least_width(self, pen: Pen) -> int:
        return self.parts().least_width(pen)

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        first = len(layout.elements)
        height = self.parts().place(layout, area)
        layout.group(slice(first, None))
        return height


@dataclass(frozen=True, eq=False, repr=False)
class Labelled(Widget):
    """This widget puts a label beside its control if both fit on a line, or else above it."""

    label: str
    control: Widget
    wants: Callable[[Pen], int]
    """This function gives the width that the control needs to stay on one line."""

    def least_width(self, pen: Pen) -> int:
        return self.control.least_width(pen)

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        if not self.label:
            return self.control.place(layout, area)
        first = len(layout.elements)
        height = self._place_both(layout, area)
        if any(element.action for element in layout.elements[first:]):  # each button says the label when it is focused
            layout.reword(slice(first, None), lambda element: element.spoken if element.action else "")
        return height

    def _place_both(self, layout: Layout, area: pygame.Rect) -> int:
        label, indent = Text(self.label, bold=True), round(area.width * _LABEL_SHARE)
        words, rest = indent - layout.pen.px(theme.GAP), area.width - indent
        if self.wants(layout.pen) > rest or label.least_width(layout.pen) > words:
            return Column(label, self.control, gap=10).place(layout, area)
        height = max(layout.measure(label, words), layout.measure(self.control, rest))
        label.place(layout, pygame.Rect(area.topleft, (words, height)))
        self.control.place(layout, pygame.Rect(area.left + indent, area.top, rest, 0))
        return height


def _line_width(widgets: Sequence[Widget], pen: Pen) -> int:
    return sum(widget.least_width(pen) + pen.px(theme.GAP) for widget in widgets)


@dataclass(frozen=True, eq=False, repr=False)
class Choice(Composite):
    """A choice offers a few values, all in sight. `options` maps each value to its words."""

    label: str
    options: Mapping[Any, str]
    value: Any
    on_change: Callable[[Any], object]
    columns: int | None = None

    def parts(self) -> Widget:
        buttons = [self._button(value, words) for value, words in self.options.items()]
        wants = partial(_line_width, buttons[: self.columns])
        return Labelled(self.label, Row(*buttons, columns=self.columns), wants)

    def _button(self, value: Any, words: str) -> Button:
        chosen = value == self.value
        name = f"{self.label}: {words}" if self.label else words
        icon = "chosen" if chosen else "ring"
        return Button(words, partial(self.on_change, value), icon=icon, chosen=chosen, left=True, name=name)


@dataclass(frozen=True, eq=False, repr=False)
class Toggle(Composite):
    """A toggle switches a setting on and off."""

    label: str
    value: bool
    on_change: Callable[[bool], object]

    def parts(self) -> Widget:
        return Choice(self.label, {False: tr("ui.off"), True: tr("ui.on")}, self.value, self.on_change)


@dataclass(frozen=True, eq=False, repr=False)
class Stepper(Composite):
    """A stepper has minus and plus buttons that go through `values`. `show` gives a value's words."""

    label: str
    values: Sequence[Any]
    value: Any
    on_change: Callable[[Any], object]
    show: Callable[[Any], str] = str

    def parts(self) -> Widget:
        less, more = self._button(-1, "minus", tr("ui.less")), self._button(1, "plus", tr("ui.more"))
        parts = [less, Text(self.show(self.value), bold=True, centre=True), more]
        return Labelled(self.label, Row(*parts), partial(_line_width, parts))

    def _button(self, step: int, icon: str, direction: str) -> Button:
        spoken = tr("speech.stepper", label=self.label, value=self.show(self.value), direction=direction)
        return Button("", self._move(step), icon=icon, name=f"{self.label}: {direction}", spoken=spoken)

    def _move(self, step: int) -> Callable[[], object]:
        """At either end the button stays, and does nothing: the focus must not jump from under a repeated press."""
        if self.value in self.values:
            index = self.values.index(self.value) + step
        else:  # set elsewhere, between two of ours
            below = sum(each is not None and self.value is not None and each < self.value for each in self.values)
            index = below + (self.values[0] is None) - (step < 0)
        return partial(self.on_change, self.values[min(max(index, 0), len(self.values) - 1)])


@dataclass(frozen=True, eq=False, repr=False)
class Scale(Composite):
    """A scale asks for a rating, with a button for each number and words for the two ends."""

    values: Sequence[int]
    value: int | None
    on_change: Callable[[int], object]
    low: str = ""
    high: str = ""

    def parts(self) -> Widget:
        ends = [(self.values[0], self.low), (self.values[-1], self.high)]
        legend = " · ".join(tr("ui.scale_end", value=end, words=words) for end, words in ends if words)
        buttons = [self._button(value) for value in self.values]
        return Column(Text(legend, colour=theme.BLUE, bold=True) if legend else None, Row(*buttons, gap=16))

    def _button(self, value: int) -> Button:
        """The chosen one is dark among light ones, which needs no colour vision."""
        chosen = value == self.value
        spoken = tr("speech.chosen", words=value) if chosen else ""
        return Button(str(value), partial(self.on_change, value), chosen=chosen, spoken=spoken)
