from functools import partial

import pygame
import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.errors import GameError
from game.ui import lettering, theme
from game.ui.chooser import FileChooser
from game.ui.dialogs import Confirm, Problem, Working
from game.ui.keyboard import Entry, TextPrompt
from game.ui.page import Page
from game.ui.pen import TextStyle
from game.ui.widgets import Button, Choice, Heading, Notice, Picture, Scale, Stepper, Table, Text, Toggle
from tests.support.audit import audit
from tests.support.driver import DEVICES, Driver, post


class Holding(Page):
    def __init__(self, *widgets):
        self.widgets = widgets

    def build(self):
        return self.widgets


class Form(Page):
    title = "Every widget"

    def __init__(self):
        self.values = {"game": "a", "minutes": 10, "panel": False, "rating": None, "name": "", "row": None}

    def build(self):
        def field(name):
            return self.values[name], partial(self.values.__setitem__, name)

        return [
            Text("Many plain words. " * 12),
            Choice("Game", {"a": "Stunt plane", "b": "Grab-Drag-Drop"}, *field("game")),
            Stepper("Minutes", range(5, 20, 5), *field("minutes")),
            Toggle("Panel", *field("panel")),
            Heading("How was it?"),
            Scale(range(1, 11), *field("rating"), "Not at all", "Very"),
            Notice("Something to know. " * 6, "warning"),
            Entry("Name", *field("name")),
            Table(
                ["Who", "When", "Next"], [[name, "Monday", "Calibration"] for name in ("Ada", "Bo")], field("row")[1]
            ),
        ]


@pytest.mark.parametrize("scale", [1.0, 2.0])
@pytest.mark.parametrize("device", DEVICES)
def test_a_long_form_can_be_filled_with_one_device_alone(device, scale):
    ui = Driver(form := Form(), device=device, text_scale=scale)
    for name in ("Bo", "Game: Grab", "Minutes: more", "Minutes: more", "Panel: On", "7", "Name", "J", "o", "Done"):
        ui.press(name)
    assert form.values == {"game": "b", "minutes": 15, "panel": True, "rating": 7, "name": "Jo", "row": 1}
    ui.press("Back")
    assert ui.scene is None


def test_every_widget_keeps_the_access_rules_in_any_window():
    sizes = ((1280, 720), (1024, 768), (800, 1280))
    audit(Driver(Form()), [(size, scale) for size in sizes for scale in (1.0, 2.0)] + [((3840, 2160), 1.25)])


@pytest.mark.parametrize(
    ("widget", "fault"),
    [
        (Text("small", size=24), "is 24 px"),
        (Text("faint", colour=theme.LINE), "contrast"),
        (Picture(lambda pen, rect: pen.write("W" * 90, TextStyle(), midleft=rect.midleft), 80), "clipped"),
    ],
)
def test_the_audit_finds_faults(widget, fault):
    with pytest.raises(AssertionError, match=fault):
        audit(Driver(Holding(widget)))


def test_contrast_is_that_of_wcag():
    assert theme.contrast((0, 0, 0), (255, 255, 255)) == pytest.approx(21)
    assert theme.contrast((0x76, 0x76, 0x76), (255, 255, 255)) == pytest.approx(4.54, abs=0.005)


def test_every_word_of_a_long_text_is_on_some_screenful():
    words = [f"word{number}" for number in range(150)]
    ui = Driver(Holding(Notice(" ".join(words[:100])), Text(" ".join(words[100:]))), text_scale=2)
    assert ui.page.card.screenfuls > 3
    assert [word for word in ui.text.split() if word.startswith("word")] == words


@given(st.text(max_size=60), st.integers(60, 400))
def test_wrapping_any_text_keeps_its_letters_and_its_width(text, room):
    lines = lettering.wrap(text, 24, False, room)
    assert "".join("".join(lines).split()) == "".join(text.split())
    assert all(lettering.width(line, 24, False) <= room or len(line) == 1 for line in lines)


def test_right_to_left_names_begin_at_the_right():
    def ink(text):
        columns = pygame.surfarray.array_alpha(lettering.render(text, 60, False, theme.INK)).sum(axis=1)
        return columns[:30].sum(), columns[-30:].sum()

    left, right = ink("םםםיי")  # three large letters, then two tiny ones
    assert right > left


def test_a_double_click_does_not_fall_through_to_the_next_page():
    deleted = []
    second = Holding(Button("Yes, delete", lambda: deleted.append(1)))
    ui = Driver(Holding(Button("Delete", lambda: ui.app.push(second))))
    place = ui.page.focused.rect.center
    for _ in range(2):
        post(pygame.MOUSEBUTTONDOWN, pos=place, button=1)
        ui.wait(0.15, step=0.15)
    assert (ui.page, deleted) == (second, [])
    ui.wait()
    ui.click(place)
    assert deleted == [1]


def test_enter_on_a_confirmation_changes_nothing():
    deleted = []
    ui = Driver(Confirm("Delete?", "It cannot be undone.", "Yes", lambda: deleted.append(1)))
    ui.send("select")
    assert (ui.scene, deleted) == (None, [])


def test_an_idle_page_is_not_drawn_again(monkeypatch):
    ui, drawn = Driver(Holding(Text("Still"))), []
    monkeypatch.setattr(ui.page, "draw", drawn.append)
    for _ in range(50):
        ui.now += 1
        post(pygame.MOUSEMOTION, pos=(3, 3))
        ui.app.step()
    assert drawn == []


def fail(error, *_):
    raise error


@pytest.mark.parametrize(
    ("error", "words"), [(GameError("No such level."), "No such level."), (OSError(28, "Disk full"), "free space")]
)
def test_an_error_becomes_a_message_over_the_page(error, words):
    ui = Driver(page := Holding(Button("Go", partial(fail, error))))
    ui.press("Go")
    assert words in ui.text
    ui.press("OK")
    assert ui.page is page


def test_a_page_that_cannot_be_built_gives_way_to_its_message():
    ui, broken = Driver(first := Holding()), Holding()
    broken.build = partial(fail, GameError("Damaged."))
    ui.show(broken)
    assert [type(scene) for scene in ui.app.scenes] == [type(first), Problem]


def test_background_work_gives_its_result_or_its_message():
    results = []
    ui = Driver(Holding())
    ui.show(Working("Adding", lambda progress: progress(1, 2) or 42, results.append))
    ui.wait()
    ui.show(Working("Failing", partial(fail, GameError("Not today.")), results.append))
    ui.wait()
    assert results == [42]
    assert "Not today." in ui.text


@pytest.mark.parametrize("name", ["Zoë O'Neill", "王芳", "أحمد علي", "Ирина", "<b>{x}</b>", "W" * 60])
def test_a_name_in_any_script_can_be_typed(name):
    names = []
    ui = Driver(TextPrompt("Name", names.append))
    ui.type(name + "\x00x")
    ui.key(pygame.K_BACKSPACE)
    ui.type(name[-1] * (len(name) == 60))
    audit(ui)
    ui.send("select")
    assert names == [name]


def test_every_alphabet_of_the_keyboard_keeps_the_rules():
    ui = Driver(TextPrompt("Name", print, "a"))
    for _ in range(7):
        ui.press("Other letters")
        audit(ui)
    ui.press("ب")
    assert ui.page.value == "aب"


def test_the_chooser_shows_folders_and_wanted_files_only(tmp_path, monkeypatch):
    (tmp_path / "stick").mkdir()
    for name in ("stick/Ann.PACK", "stick/notes.txt", "stick/.hidden.pack"):
        (tmp_path / name).touch()
    picked = []
    monkeypatch.setattr("game.ui.chooser.places", lambda: [("Drive", tmp_path)])
    ui = Driver(FileChooser("Open", picked.append, [".pack"]), device="controller")
    ui.press("Drive")
    ui.press("stick")
    audit(ui)
    assert ui.names == ["Ann.PACK", "Back", "Cancel"]
    ui.press("Ann.PACK")
    assert picked == [tmp_path / "stick" / "Ann.PACK"]


def test_the_chooser_survives_a_stick_that_was_pulled_out(tmp_path, monkeypatch):
    (stick := tmp_path / "stick").mkdir()
    monkeypatch.setattr("game.ui.chooser.places", lambda: [("Stick", stick), ("This computer", tmp_path)])
    ui = Driver(FileChooser("Save", print))
    stick.rmdir()
    ui.press("Stick")
    assert "cannot be opened" in ui.text
    assert "Use this folder" not in ui.names
    ui.press("Back")
    assert "This computer" in ui.names


@pytest.mark.parametrize(("value", "less", "more"), [(12, 10, 15), (2, 5, 5), (99, 15, 15), (5, 5, 10)])
def test_a_stepper_goes_on_from_a_value_that_is_not_its_own(value, less, more):
    chosen = []
    ui = Driver(Holding(Stepper("Minutes", (5, 10, 15), value, chosen.append)))
    ui.press("less")
    ui.press("more")
    assert chosen == [less, more]


@pytest.mark.parametrize("room_above", [640, 680, 720])
def test_a_tables_header_stays_with_its_first_row(room_above):
    page = Page()
    page.build = lambda: [Picture(lambda *_: None, room_above), Table(["Code"], [["P1"], ["P2"]], print)]
    assert Driver(page).page.card.screenfuls == 2
    header, first = page.card.body[1:3]
    assert page.card.screenful_of(header) == page.card.screenful_of(first)


@pytest.mark.parametrize("widget", [Button, lambda name, pick: Table(["Name", "Step"], [[name, "Practice"]], pick)])
def test_a_very_long_name_keeps_its_ends_and_fits_on_a_screenful(widget):
    page = Page()
    page.build = lambda: [widget("A" + "W" * 200 + " (2)", print)]
    audit(ui := Driver(page))
    assert all(part in ui.text for part in ("AWW", "…", "(2)"))
