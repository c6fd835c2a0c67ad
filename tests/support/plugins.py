"""Installs a plug-in for one test, the way that pip would: a module and its entry points on the import path."""

import sys
import textwrap
from uuid import uuid4

LAB_PIPELINE = """
    import numpy as np
    from pyriemann.classification import MDM
    from pyriemann.estimation import Covariances
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import FunctionTransformer

    broken = False

    def differences(epochs):
        if broken:
            raise SystemExit("out of order")
        return np.diff(epochs)

    def plugin(sfreq):
        assert sfreq == 128
        return make_pipeline(FunctionTransformer(differences), Covariances(), MDM())
"""


def install_plugin(folder, monkeypatch, group, name, source, attribute="plugin"):
    """Register `attribute` of a new module with the text `source` as `name` in `group`. Return the module's name."""
    module = f"plugin_{uuid4().hex}"
    site = folder / module
    metadata = site / f"{module}-1.0.dist-info"
    metadata.mkdir(parents=True)
    (site / f"{module}.py").write_text(textwrap.dedent(source), encoding="utf-8")
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {module}\nVersion: 1.0\n", encoding="utf-8")
    (metadata / "entry_points.txt").write_text(f"[{group}]\n{name} = {module}:{attribute}\n", encoding="utf-8")
    monkeypatch.setattr(sys, "path", [str(site), *sys.path])
    return module
