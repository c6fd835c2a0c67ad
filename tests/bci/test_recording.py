import numpy as np
import pytest

import bci


def test_one_channel_may_be_named_by_a_bare_string():
    assert bci.Recording(np.zeros((1, 8)), 128, "Cz").channels == ["Cz"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((128, None), "list of names"),
        ((128, ["C3", "C4"], [1.5]), "time, label"),
        ((128, ["C3"]), "transpose"),
        ((128, ["C3", "C3"]), "repeat"),
        ((0, ["C3", "C4"]), "positive"),
    ],
)
def test_a_wrong_argument_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(bci.BciError, match=cause):
        bci.Recording(np.zeros((2, 8)), *arguments)
