"""A model as one file: a zip of its facts in JSON and its arrays in NumPy's format. Nothing is ever pickled."""

import hashlib
import io
import json
import os
import zipfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from bci.errors import BciError
from bci.models.centring import Home
from bci.models.fitting import Fitted
from bci.models.model import Model
from bci.models.pipelines import PIPELINES, Classifier
from bci.models.tangent import TangentClassifier
from bci.models.trust import Check

FORMAT, VERSION = "barnstorm-model", 1
MAX_BYTES = 200_000_000
_PLAIN = ("pipeline", "kind", "classes", "channels", "sfreq", "notes", "tremor")


def save_model(model: Model, path: str | os.PathLike[str]) -> None:
    home = model._fitted.home
    optional = {"home": home and home.rest, "home_pooled": home and np.array(home.pooled), "rest": model._rest}
    arrays = model._fitted.classifier.to_arrays() | {name: each for name, each in optional.items() if each is not None}
    facts = {name: getattr(model, name) for name in _PLAIN} | {"check": asdict(model._check), "digest": model._digest}
    header = {"format": FORMAT, "version": VERSION, "facts": facts, "checksum": _checksum(facts, arrays)}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(zipfile.ZipInfo("model.json"), json.dumps(header, indent=1))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)
    _replace(Path(path), content.getvalue())


def load_model(path: str | os.PathLike[str]) -> Model:
    """Read what `Model.save` wrote. A damaged, foreign or newer file raises `BciError`."""
    try:
        content = Path(path).open("rb")  # noqa: SIM115 (closed below, outside this handler)
    except OSError as error:
        raise BciError(f"Cannot open the model {path}: {error.strerror}. Check the path, or train again.") from error
    try:
        with content, zipfile.ZipFile(content) as archive:
            return _read(archive, path)
    except BciError:
        raise
    except Exception as error:  # zipfile, NumPy and skops each fail in many ways on damaged input
        raise BciError(f"{path} is damaged, or is not a Barnstorm model. Restore a copy, or train again.") from error


def _read(archive: zipfile.ZipFile, path: object) -> Model:
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise BciError(f"{path} unpacks to over {MAX_BYTES // 10**6} MB, the limit for a model. Check the file.")
    header = json.loads(archive.read("model.json"))
    if header["format"] != FORMAT:
        raise ValueError("another format")
    if header["version"] > VERSION or header["facts"]["pipeline"] not in PIPELINES:
        raise BciError(f"{path} was made by a newer Barnstorm. Update Barnstorm, or train again with this one.")
    names = (name for name in archive.namelist() if name.endswith(".npy"))
    arrays = {name[:-4]: np.load(io.BytesIO(archive.read(name)), allow_pickle=False) for name in names}
    facts = header["facts"]
    if header["checksum"] != _checksum(facts, arrays):
        raise ValueError("wrong checksum")
    plain: dict[str, Any] = {name: tuple(facts[name]) if type(facts[name]) is list else facts[name] for name in _PLAIN}
    home = Home(arrays["home"], bool(arrays["home_pooled"])) if "home" in arrays else None
    fitted = Fitted(_classifier(facts["pipeline"], arrays), home)
    return Model(
        **plain, _check=Check(**facts["check"]), _fitted=fitted, _digest=facts["digest"], _rest=arrays.get("rest")
    )


def _classifier(pipeline: str, arrays: dict[str, np.ndarray]) -> Classifier:
    if not PIPELINES[pipeline].learner:
        return TangentClassifier.from_arrays(arrays)
    from bci.models.published import PublishedClassifier

    return PublishedClassifier.from_arrays(arrays)


def _checksum(facts: dict[str, Any], arrays: dict[str, np.ndarray]) -> str:
    digest = hashlib.sha256(json.dumps(facts, sort_keys=True).encode())
    for name in sorted(arrays):
        digest.update(f"{name}{arrays[name].shape}".encode() + arrays[name].tobytes())
    return digest.hexdigest()


def _replace(path: Path, content: bytes) -> None:
    if path.exists() and not path.is_file():  # the rename would put a file in its place
        raise BciError(f"{path} is a folder, a device or a pipe. Give the name of a file.")
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
