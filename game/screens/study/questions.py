"""These pages ask one large question on each screen, in a session or when a paper form is typed in."""

from collections.abc import Callable, Sequence
from functools import partial

from game.screens.session.base import BlockPage, SessionHost
from game.study.measures import Measure
from game.study.paper import PaperForm, parse_answer
from game.study.questionnaires import Answers, Item, Questionnaire
from game.text import tr
from game.ui import theme
from game.ui.dialogs import Message
from game.ui.keyboard import TextPrompt
from game.ui.page import Page
from game.ui.widgets import Button, Row, Scale, Text, Widget


class QuestionPager:
    """A pager keeps the place and the answers. A press only marks one, and Next confirms it, so a slip is harmless."""

    def __init__(self, page: Page, form: Questionnaire, items: Sequence[Item], submit: Callable[[Answers], object]):
        self._page, self._form, self._items, self._submit = page, form, items, submit
        self.answers: dict[str, float | None] = {}
        self.place = 0

    @property
    def item(self) -> Item:
        return self._items[self.place]

    def body(self) -> list[Widget | None]:
        if self._form.measure:
            return self._number(self._form.measure)
        item, count = self.item, tr("study.question.count", number=self.place + 1, total=len(self._items))
        where = Text(f"{self._form.title} · {count}", theme.SMALL, theme.MUTED)
        if item.options:
            return [self._question(), *self._ranking(), where]
        chosen, mark = self.answers.get(item.key), partial(self.answers.__setitem__, item.key)
        ends = item.ends or self._form.ends
        return [self._question(), Scale(self._form.values, None if chosen is None else int(chosen), mark, *ends), where]

    def buttons(self, first: Button) -> list[Widget | None]:
        """Return the buttons. `first` stands in for Back at the first question."""
        answered = all(self.answers.get(key) is not None for key in self.item.keys)
        words = tr("ui.done" if self.place == len(self._items) - 1 else "study.question.next")
        return [
            Button(tr("ui.back"), self.back, icon="back") if self.place else first,
            Button(tr("study.question.skip"), self._skip),
            Button(words, self._next if answered else None, primary=True, icon="next"),
        ]

    def back(self) -> None:
        self.place -= 1
        self._page.refresh(from_top=True)

    def _question(self) -> Text:
        """It grows less than a title would, so that large text leaves its answers on the same screenful."""
        words = self.item.text or tr("study.question.on_paper", number=self._form.item.index(self.item) + 1)
        return Text(words, max(theme.BODY, round(theme.HEADING / self._page.app.text_scale)), bold=True)

    def _number(self, measure: Measure) -> list[Widget | None]:
        def take(typed: str) -> None:
            if (number := parse_answer(typed.strip())) is not None:
                measure.check(number)
            self.answers[self.item.key] = number

        value = self.answers.get(self.item.key)
        words = (
            tr("outcomes.measure.enter")
            if value is None
            else tr("outcomes.measure.value", value=value, unit=measure.unit)
        )
        return [
            Text(self._form.title, theme.HEADING, bold=True),
            Text(tr("outcomes.measure.range", low=measure.low, high=measure.high, unit=measure.unit)),
            Button(
                words,
                lambda: self._page.app.push(TextPrompt(self._form.title, take, digits=True)),
                icon="pencil",
                left=True,
            ),
        ]

    def _ranking(self) -> list[Widget]:
        pairs, buttons = zip(self.item.keys, self.item.options.values(), strict=True), []
        for key, words in pairs:
            place = self.answers.get(key)
            label = f"{place:g}. {words}" if place else words
            buttons.append(Button(label, partial(self._rank, key), chosen=bool(place), left=True, name=words))
        return [Text(tr("study.question.rank"), colour=theme.BLUE, bold=True), Row(*buttons, columns=2)]

    def _rank(self, pressed: str) -> None:
        """Rank an option next. A second press takes it out again, and those after it move up."""
        order = sorted((key for key in self.item.keys if self.answers.get(key)), key=lambda key: self.answers[key] or 0)
        order = [key for key in order if key != pressed] if pressed in order else [*order, pressed]
        self.answers |= {key: order.index(key) + 1 if key in order else None for key in self.item.keys}

    def _skip(self) -> None:
        self.answers |= dict.fromkeys(self.item.keys)
        self._next()

    def _next(self) -> None:
        if self.place == len(self._items) - 1:
            self._submit(self.answers)
        else:
            self.place += 1
            self._page.refresh(from_top=True)


class Questions(BlockPage):
    """This page asks a questionnaire during a visit."""

    width = 1600

    def __init__(self, host: SessionHost) -> None:
        super().__init__(host)
        self._pager = QuestionPager(self, self.block.form, self.block.items, self.block.submit)

    def build(self) -> Sequence[Widget | None]:
        on_paper = not self._pager.item.text and not self._pager.place and self.session.header.study
        words = tr("outcomes.measure.later" if self.block.form.measure else "study.question.later")
        later = Button(words, self.block.defer, icon="clock") if on_paper else None
        return [*self._pager.body(), later]

    def buttons(self) -> Sequence[Widget | None]:
        return self._pager.buttons(Button(tr("session.stop.button"), self.back))

    def back(self) -> None:
        if self._pager.place:
            self._pager.back()
        else:
            super().back()


class PaperFormPage(Page):
    """This page lets the operator type in or correct a paper form."""

    width = 1600

    def __init__(self, paper: PaperForm) -> None:
        self._paper = paper
        self._pager = QuestionPager(self, paper.form, paper.items, self._save)
        self._pager.answers = paper.answers

    def build(self) -> Sequence[Widget | None]:
        return self._pager.body()

    def buttons(self) -> Sequence[Widget | None]:
        return self._pager.buttons(Button(tr("ui.cancel"), self.close))

    def _save(self, answers: Answers) -> None:
        self._paper.type_in(answers)
        words = tr("outcomes.measure.saved" if self._paper.form.measure else "study.question.saved")
        self.app.replace(self, Message(self._paper.form.title, words))
