"""`barnstorm doctor` checks this computer, and says how to mend what it finds."""

import platform
import secrets
import shutil
import textwrap
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version

import click

import game
from bci.errors import BciError
from bci.installation import reinstall_advice
from bci.locked_files import delete_file
from game.cli.camera import try_camera
from game.cli.output import emit, json_option
from game.errors import GameError

_LEAST_FREE_MB = 200


def _check_display() -> str:
    from game.ui.device_checks import try_display

    return try_display()


def _check_sound() -> str:
    from game.ui.device_checks import try_sound

    return try_sound()


def _check_voice() -> str:
    from game.ui.device_checks import try_voice

    return try_voice()


def _check_data_folder() -> str:
    from bci.atomic import write_atomically
    from game.store.io.files import data_folder

    folder = data_folder()
    trial = folder / f".doctor-{secrets.token_hex(4)}"
    try:
        write_atomically(trial, b"Barnstorm")
        delete_file(trial)
        free = shutil.disk_usage(folder).free // 10**6
    except OSError as error:
        raise GameError(
            f"Nothing can be saved in {folder} ({error.strerror}). "
            "Give yourself the right to write there, or set BARNSTORM_HOME to another folder."
        ) from error
    if free < _LEAST_FREE_MB:
        raise GameError(f"Only {free} MB are free for {folder}. Make room, or set BARNSTORM_HOME to another disk.")
    return f"{folder} can be written, and has {free / 1000:.1f} GB free."


def _check_lsl() -> str:
    """Publish a stream and look for it, which fails where a firewall would also hide a headset."""
    from bci.sources import discover
    from bci.sources.lsl import find_streams, load_pylsl

    pylsl, name = load_pylsl(), f"Barnstorm-doctor-{secrets.token_hex(4)}"
    with ThreadPoolExecutor(1) as pool:
        search = pool.submit(discover)
        try:
            outlet = pylsl.StreamOutlet(pylsl.StreamInfo(name, "Test", 1, 0, "int32", name))
            seen = any(stream.name == name for stream in find_streams(1.5))
            del outlet
        except RuntimeError:
            seen = False
    if not seen:
        raise BciError(
            "LSL loads, but cannot see a stream on this very computer. Let Barnstorm through the firewall "
            "(UDP 16571, TCP and UDP 16572 to 16604), switch off any VPN, and check lsl_api.cfg if there is one."
        )
    found = "; ".join(
        f"{each.spec} ({len(each.info.channels)} channels, {each.info.sfreq:g} Hz)"
        for each in search.result().candidates
    )
    headsets = (
        f"Sending EEG now: {found}." if found else "No headset is sending EEG now (an Emotiv needs a paid licence)."
    )
    return f"pylsl {version('pylsl')} finds its own test stream. {headsets}"


def _check_brainflow() -> str:
    from bci.sources import open_source
    from bci.sources.brainflow_library import is_outdated

    source = open_source("brainflow:synthetic")
    if source:
        source.open()
        source.close()
    if is_outdated():
        raise BciError(f"BrainFlow {version('brainflow')} misreads some headsets. {reinstall_advice('brainflow')}")
    return f"BrainFlow {version('brainflow')} streams from its synthetic board."


_CHECKS: dict[str, tuple[str, Callable[[], str]]] = {
    "display": ("Display", _check_display),
    "sound": ("Sound", _check_sound),
    "voice": ("Voice", _check_voice),
    "data_folder": ("Data folder", _check_data_folder),
    "lsl": ("LSL", _check_lsl),
    "brainflow": ("BrainFlow", _check_brainflow),
    "camera": ("Camera", try_camera),
}


def _attempt(check: Callable[[], str]) -> dict[str, object]:
    try:
        return {"ok": True, "message": check()}
    except (BciError, GameError) as error:
        return {"ok": False, "message": str(error)}
    except Exception as error:  # a broken installation is what this command is for
        return {"ok": False, "message": f"It failed with {type(error).__name__}: {error}. Install Barnstorm again."}


@click.command()
@json_option
def doctor(as_json: bool) -> None:
    """Check the display, sound, voice, data folder, LSL, BrainFlow and the camera."""
    checks = {key: _attempt(check) for key, (_, check) in _CHECKS.items()}
    system = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
    lines = [f"Barnstorm {game.__version__}, {system}", ""]
    for key, found in checks.items():
        lead = f"{'ok' if found['ok'] else 'PROBLEM':9}{_CHECKS[key][0]:13}"
        words = textwrap.wrap(str(found["message"]), 78, break_long_words=False, break_on_hyphens=False)
        lines.append(lead + ("\n" + " " * len(lead)).join(words))
    if not (checks["lsl"]["ok"] and checks["brainflow"]["ok"]):
        lines += ["", "LSL and BrainFlow are needed only for a live headset. Everything else works without them."]
    if not checks["voice"]["ok"]:
        lines += ["", "A voice is needed only for Read aloud."]
    in_order = all(each["ok"] for key, each in checks.items() if key != "voice")
    result = {"ok": in_order, "version": game.__version__, "checks": checks}
    emit(result, "\n".join(lines), as_json)
