"""A model file is a zip of a JSON header and NumPy arrays. Nothing in it is pickled."""

import hashlib
import io
import json
import os
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from bci.atomic import write_atomically
from bci.errors import BciError
from bci.models.pipelines import Pipeline, stored_pipeline
from bci.models.trust import Validation
from bci.translatable import Translatable

Arrays = dict[str, np.ndarray]

FORMAT, VERSION = "barnstorm-model", 2
MAX_BYTES = 200_000_000
MIGRATIONS: Mapping[int, Callable[[dict[str, Any]], dict[str, Any]]] = {
    1: lambda facts: facts | {"check": facts["check"] | {"eyes": None}},  # Version 1 did not check the eyes.
}
"""Each function turns the metadata of one version into that of the next."""


class Metadata(msgspec.Struct, frozen=True):
    """The header holds these values, which are everything about a model that is not an array."""

    pipeline: str
    kind: str
    classes: tuple[str, ...]
    channels: tuple[str, ...]
    sfreq: float
    notes: tuple[str, ...]
    tremor: bool
    validation: Validation = msgspec.field(name="check")
    digest: str


def write_model_file(path: str | os.PathLike[str], metadata: Metadata, arrays: Arrays) -> None:
    """Write the file atomically, so that a failure leaves any earlier file whole."""
    if Path(path).exists() and not Path(path).is_file():  # The rename would put a file in its place.
        raise BciError(Translatable("{path} is a folder, a device or a pipe. Give the name of a file.", path=path))
    facts = msgspec.to_builtins(metadata, enc_hook=str.__str__)  # A translatable note is stored in English.
    header = {"format": FORMAT, "version": VERSION, "facts": facts, "checksum": _checksum(facts, arrays)}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(zipfile.ZipInfo("model.json"), json.dumps(header, indent=1))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)
    write_atomically(Path(path), content.getvalue())


@contextmanager
def open_model_file(path: str | os.PathLike[str]) -> Iterator[tuple[Pipeline, Metadata, Arrays]]:
    """Yield a file's verified and migrated contents. Any failure to make a model of them is reported as damage."""
    with _opened(path) as (archive, header):
        pipeline = stored_pipeline(header["facts"]["pipeline"], Translatable("The model {path}", path=path))
        names = (name for name in archive.namelist() if name.endswith(".npy"))
        arrays = {name[:-4]: np.load(io.BytesIO(archive.read(name)), allow_pickle=False) for name in names}
        if header["checksum"] != _checksum(header["facts"], arrays):
            raise ValueError("wrong checksum")
        yield pipeline, _migrated(header), arrays


def read_metadata(path: str | os.PathLike[str]) -> Metadata:
    """Return what a file says of its model, without verifying it. This works even if its plug-in is missing."""
    with _opened(path) as (_, header):
        return _migrated(header)


@contextmanager
def _opened(path: str | os.PathLike[str]) -> Iterator[tuple[zipfile.ZipFile, dict[str, Any]]]:
    try:
        content = Path(path).open("rb")  # noqa: SIM115 (closed below, outside this handler)
    except OSError as error:
        raise BciError(
            Translatable(
                "Cannot open the model {path}: {strerror}. Check the path, or train again.",
                path=path,
                strerror=error.strerror,
            )
        ) from error
    try:
        with content, zipfile.ZipFile(content) as archive:
            yield archive, _header(archive, path)
    except BciError:
        raise
    except Exception as error:  # zipfile, NumPy and skops each fail in many ways on damaged input
        raise BciError(
            Translatable("{path} is damaged, or is not a Barnstorm model. Restore a copy, or train again.", path=path)
        ) from error


def _header(archive: zipfile.ZipFile, path: object) -> dict[str, Any]:
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise BciError(
            Translatable(
                "{path} unpacks to over {max_bytes} MB, the limit for a model. Check the file.",
                path=path,
                max_bytes=MAX_BYTES // 10**6,
            )
        )
    header = json.loads(archive.read("model.json"))
    if header["format"] != FORMAT:
        raise ValueError("another format")
    if header["version"] > VERSION:
        raise BciError(
            Translatable(
                "{path} was made by a newer Barnstorm. Update Barnstorm, or train again with this one.", path=path
            )
        )
    return header


def _migrated(header: dict[str, Any]) -> Metadata:
    facts = header["facts"]
    for version in range(header["version"], VERSION):
        facts = MIGRATIONS[version](facts)
    return msgspec.convert(facts, Metadata)


def _checksum(facts: dict[str, Any], arrays: Arrays) -> str:
    digest = hashlib.sha256(json.dumps(facts, sort_keys=True).encode())
    for name in sorted(arrays):
        digest.update(f"{name}{arrays[name].shape}".encode() + arrays[name].tobytes())
    return digest.hexdigest()
