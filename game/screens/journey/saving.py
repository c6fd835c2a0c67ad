"""This module saves a postcard as a picture, for the player's family."""

import io

import pygame

from bci.atomic import write_atomically
from game.screens.journey.postcard import postcard_with_story
from game.screens.journey.words import stop_name
from game.screens.player.files import choose_folder
from game.screens.sky import livery_of
from game.store.io.files import free_path
from game.store.players.player import Player
from game.text import tr
from game.ui.dialogs import Message
from game.ui.sequence import Steps


def save_postcard(player: Player, position: int) -> Steps[None]:
    """Ask for a folder, and write the postcard there as a PNG file that replaces no other."""
    if (folder := (yield from choose_folder())) is None:
        return
    content, path = io.BytesIO(), free_path(folder, f"Barnstorm - {stop_name(position)}", ".png")
    pygame.image.save(postcard_with_story(position, livery_of(player), player.name), content, "png")
    write_atomically(path, content.getvalue())
    yield Message(tr("journey.postcard.saved"), tr("journey.postcard.saved_as", name=path.name, folder=folder))
