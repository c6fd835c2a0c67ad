"""This module recognises the copies that sync programs and file managers make, so that nothing counts twice.

Every name that Barnstorm makes consists of lower-case letters, digits, `_` and `-`. OneDrive, Dropbox, Nextcloud,
Syncthing, Finder and Explorer keep that name and add something to it, in the user's language: `-LAPTOP`, ` (1)`,
` - Kopie`, ` copy 2`, ` (Ann's conflicted copy 2026-03-02)`. So the original is the plain name that a copy begins with.
"""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from bci.locked_files import delete_file, delete_folder

_EXTENSION = re.compile(r"\.(?:json|spare|jsonl|raw|model|cache)$")
_COPY_OF = re.compile(r"^(?:[A-Z]\w+ )(?:\(\d+\) )?(?:\w{1,3} )")  # "Copy of ", "Kopie von ", "Copy (2) of "
_FIXED_SHAPES = (
    r"(?:mark-)?\d{11}-[0-9a-f]{6}",  # a session
    r"[0-9a-f]{8,64}-\d{5}",  # a run of a protocol
    r"(?:model-|alias-|overrides-)?[0-9a-f]{12,64}",  # a player, a study, a model
    r"\d{5}",  # a participant
    r"eeg-\d{4,}",
    r"prescribed-\d{4}-\d\d-\d\d",
)
"""After one of these, even a computer's name in lower case is known to be an addition."""
_ORIGINAL = re.compile(rf"(?:{'|'.join(_FIXED_SHAPES)}|[a-z0-9_]+(?:-[a-z0-9_]+)*)(?!\w)")


def original_name(name: str) -> str:
    """Return the name of the file or folder that this one is a copy of, or the name itself if it is no copy."""
    extension = found.group() if (found := _EXTENSION.search(name)) else ""
    stem = _COPY_OF.sub("", name.removesuffix(extension)).partition("_conflict-")[0]
    return original.group() + extension if (original := _ORIGINAL.match(stem)) else name


def group_copies(paths: Iterable[Path]) -> dict[str, list[Path]]:
    """Return the paths by their original names, in order. In each group the original comes first, if it is there."""
    groups: dict[str, list[Path]] = {}
    for path in paths:
        groups.setdefault(original_name(path.name), []).append(path)
    return {name: sorted(groups[name], key=lambda path: (path.name != name, path.name)) for name in sorted(groups)}


def without_copies(paths: Iterable[Path]) -> list[Path]:
    """Return one path for each original: the original itself, or a copy if nothing else is left of it."""
    return [group[0] for group in group_copies(paths).values()]


def copies_of(path: Path, *siblings: Path) -> list[Path]:
    """Return the other paths that have the same original as `path`, or as a sibling of the same stem."""
    given = {each.name for each in (path, *siblings)}
    originals = set(map(original_name, given))
    stem = original_name(path.name).partition(".")[0]
    with suppress(OSError):
        names = [name for name in os.listdir(path.parent) if stem in name]  # noqa: PTH208 (thrice as fast)
        return [path.parent / name for name in sorted(names) if name not in given and original_name(name) in originals]
    return []


def delete_with_copies(path: Path) -> None:
    """Delete a file or a folder, if it is there, after every copy of it."""
    for each in (*copies_of(path), path):
        if each.is_dir() and not each.is_symlink():
            delete_folder(each)
        else:
            delete_file(each, missing_ok=True)


def longest_copy(path: Path) -> Path:
    """Return whichever of a log and its copies holds the most, since a sync program may rename the later one."""
    return max([path, *copies_of(path)], key=file_size)


def file_size(path: Path) -> int:
    """Return a file's size in bytes, or -1 if it is not there."""
    with suppress(OSError):
        return path.stat().st_size
    return -1
