"""No modules import each other in a circle, not even inside a function or for type checking alone."""

from graphlib import CycleError, TopologicalSorter

import grimp
import pytest


def test_there_is_no_import_circle():
    graph = grimp.build_graph("bci", "game", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    try:
        assert len(list(TopologicalSorter(imports).static_order())) == len(imports) > 0
    except CycleError as error:
        pytest.fail(" is imported by ".join(error.args[1]))
