"""A voice that only notes what it is told, so that no test reaches a real one."""

from game.ui.speech.speaker import Speaker


class FakeVoice:
    name = "a fake voice"

    def __init__(self, languages=("en", "es", "de")):
        self.languages, self.language = languages, None
        self.said, self.stops = [], 0

    def use_language(self, language):
        self.language = language
        return language in self.languages

    def speak(self, text):
        self.said.append(text)

    def stop(self):
        self.stops += 1

    def is_speaking(self):
        return None

    def take(self):
        """Return all that was said since the last call."""
        said, self.said = " ".join(self.said), []
        return said


class InstantSpeaker(Speaker):
    """It works its voice on the caller's thread."""

    def __init__(self, clock):
        self.voice = FakeVoice()
        super().__init__(clock, lambda: self.voice)

    def _submit(self, utterance):
        self._carry_out(utterance)
