"""Every public name of the library has an example in its docstring, and the example runs."""

import doctest
import subprocess
import sys

import pytest

import bci


@pytest.mark.parametrize("name", bci.__all__)
def test_the_examples_of_a_public_name_run_as_written(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner, report = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE), []
    for test in doctest.DocTestFinder().find(getattr(bci, name), name, globs={}):  # Examples make their own imports.
        runner.run(test, out=report.append)
    assert ">>>" in (getattr(bci, name).__doc__ or ""), f"bci.{name} has no example."
    assert runner.tries and not runner.failures, "".join(report)


def test_the_models_package_resolves_after_a_plain_import():
    code = "import bci; bci.models.evaluate, bci.models.estimators.make_estimator"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
