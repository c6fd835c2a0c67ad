"""This module runs a sequence of screens that is written as one function, which yields each in turn."""

from collections.abc import Callable, Generator
from typing import TypeVar

from game.ui.dialogs import Working
from game.ui.scene import Scene

T = TypeVar("T")
Steps = Generator[Scene, None, T]


class SceneSequence(Scene):
    """A sequence resumes its function when the scene that it yielded has closed.

    Its `with` blocks end if the window closes.
    """

    def __init__(self, steps: Steps[object]) -> None:
        self._steps = steps

    def enter(self) -> None:
        if scene := next(self._steps, None):
            self.app.push(scene)
        else:
            self.close()

    def leave(self) -> None:
        self._steps.close()


def wait_for(title: str, job: Callable[[], T]) -> Steps[T | None]:
    """Run a job behind a responsive page. Return its result, or None if it failed, which the user has been told."""
    return work(title, lambda _: job())


def work(title: str, job: Callable[[Callable[[float, float], None]], T]) -> Steps[T | None]:
    """Do as `wait_for` does, for a job that calls `progress(done, total)`."""
    results: list[T] = []
    page = Working(title, job, results.append)
    try:
        yield page
    finally:
        if page.thread.is_alive():  # the window was closed, and what the job uses is about to be
            page.thread.join()
    return results[0] if results else None
