"""This module tries the screen and the sound device, and says what was found."""

import pygame

from game.errors import GameError
from game.text import languages
from game.ui.speech.voices import open_voice, voice_remedy
from game.ui.window import connect


def try_display() -> str:
    was_open = pygame.display.get_init()
    connect()
    try:
        sizes = ", ".join(f"{width}×{height}" for width, height in pygame.display.get_desktop_sizes())
        return f"{sizes} through {pygame.display.get_driver()}, with pygame-ce {pygame.version.ver}."
    finally:
        if not was_open:
            pygame.display.quit()


def try_sound() -> str:
    was_open = pygame.mixer.get_init()
    try:
        pygame.mixer.init()
        driver = pygame.mixer.get_driver()
    except (pygame.error, NotImplementedError) as error:
        raise GameError(
            f"No sound device could be opened ({error}), so the game will be silent. "
            "Plug in speakers or headphones, and choose them in the system's sound settings."
        ) from error
    if not was_open:
        pygame.mixer.quit()
    if driver == "dummy":
        raise GameError("Sound goes to SDL's dummy driver, so the game will be silent. Unset SDL_AUDIODRIVER.")
    return f"A device opens through {driver}."


def try_voice() -> str:
    """Open the voice without speaking, and say which of the game's languages it has."""
    voice = open_voice()
    known = [language for language in languages() if voice.use_language(language)]
    if not known:
        raise GameError(f"{voice.name} has no voice for any of {', '.join(languages())}. {voice_remedy()}")
    lacking = ", ".join(language for language in languages() if language not in known)
    found = f"Read aloud speaks through {voice.name} ({', '.join(known)})."
    return f"{found} It has no voice for {lacking}. {voice_remedy()}" if lacking else found
