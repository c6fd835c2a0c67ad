"""A newcomer who knows the window only through the fake voice, and works it with the keys."""


def listen(ui):
    """Wait until the voice has finished, and return the last thing that it said."""
    while ui.app.narrator.speaker.speaking:
        ui.wait(0.25)
    return ui.voice.said[-1]


def choose(ui, words, thinking=0.0):
    """Hear the page out, go through its buttons until one is named so, and press it."""
    for _ in range(12):
        if listen(ui).endswith(f"{words}, button."):
            ui.wait(thinking)
            return ui.send("select")
        ui.send("right")
    raise AssertionError(f"No button was called {words!r}: {ui.voice.said[-12:]}")


def reach_the_practice(ui, thinking=0.0):
    """Go from the very first screen to the practice. `thinking` is the time that each answer takes."""
    ui.wait(1.25)
    assert "Press the R key" in listen(ui)
    ui.send("read")
    choose(ui, "Play", thinking)
    assert "Type or choose the letters" in listen(ui)
    ui.wait(thinking)
    ui.type("Ada")
    for words in ("Done", "Yes, it is", "Yes, I hear it", "Start"):
        choose(ui, words, thinking)
