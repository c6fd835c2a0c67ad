"""These functions carry a trial through a link: the programme to the home, and the arm's memory both ways."""

from game.store.computer import Site
from game.store.players.player import Player
from game.store.players.programme import ArmMemory, Programme
from game.store.sessions.stand_ins import name_prefix


def offer_programme(player: Player, side: Site) -> dict[str, Programme]:
    programme = player.trial.programme if side == "clinic" else None
    return {"current": programme} if programme else {}


def accept_programme(player: Player, side: Site, key: str, programme: Programme) -> None:
    """Only the clinic says what is played."""
    if side == "home":
        player.trial.receive(programme)


def offer_memories(player: Player, side: Site) -> dict[str, ArmMemory]:
    return {name_prefix(each.stand_ins) + each.study_id: each for each in player.trial.memories()}


def accept_memory(player: Player, side: Site, key: str, memory: ArmMemory) -> None:
    """The clinic keeps it for the next visit, and for a new computer at home, but only while the person takes part."""
    programme = player.trial.programme
    if side == "home" or (programme and programme.study_id == memory.study_id and not programme.ended):
        player.trial.remember(memory.study_id, memory.learned, memory.stand_ins)
