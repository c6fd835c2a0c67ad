"""The reasons that controllers give, as codes with values, and their English wording.

A reason is the template of its code followed by the template of its `outcome`. A value that is a string is itself a
code, and is worded with the same values. Codes are stored in session logs, so they are never renamed or removed.
"""

from collections.abc import Mapping
from string import Formatter

Values = Mapping[str, int | str]

ENGLISH: Mapping[str, str] = {
    # Outcomes.
    "up": ", so up to level {level}.",
    "down": ", so down to level {level}.",
    "stay": ", so staying at level {level}.",
    "at_highest": ", but level {level} is the highest allowed.",
    "at_lowest": ", but level {level} is the lowest allowed.",
    "into_limits": ", so on to level {level}.",
    # Grounds that several controllers share.
    "outside_limits": "Level {played} is outside the limits",
    "no_trials": "There were no trials in this stretch",
    "said_too_fast": "The player said that it was too fast",
    "said_too_slow": "The player said that it was too slow",
    "said_too_slow_but_struggling": "The player said that it was too slow, but a faster pace would mean many misses",
    "said_just_right": "The player said that it was just right",
    "just_moved": "The pace has only just changed at the player's word",
    "recently_said_too_fast": "The player said a moment ago that it was too fast",
    "recently_said_too_slow": "The player said a moment ago that it was too slow",
    # Fixed and yoked play.
    "fixed": "The level is fixed for this session",
    "yoked": "Following the levels of another session",
    "yoked_ended": "The session being followed has ended",
    # The staircase, POSM and IDOL.
    "overloaded": "Too many misses just now",
    "too_little_play": "Too little play at this level to judge it yet",
    "success_high": "Success is high ({success} %)",
    "success_low": "Success is low ({success} %)",
    "success_right": "Success is about right ({success} %)",
    "session_points_elsewhere": "{grounds}, and the session so far points to level {favoured}",
    "engaged_failing": "Engaged, but failing badly ({success} % success)",
    "engaged_coping": "Engaged and coping ({success} % success)",
    "disengaged_succeeding": "Disengaged while succeeding ({success} %), which suggests boredom",
    "disengaged_failing": "Disengaged while failing ({success} % success), which suggests overload",
    "disengaged_undecided": "Disengaged, but success ({success} %) points neither way",
    "recently_too_hard": "{grounds}, but level {harder} was too hard a short while ago",
    # The flow controllers.
    "last_trials_missed": "The last trials were mostly missed",
    "overload_likely": "The latest misses may mean that this level has become too hard",
    "faster_is_risky": "Success is about {success} %, but a faster pace might be too hard just now",
    "many_misses": "Too many misses just now ({failures} of {trials})",
    "bored": "Disengaged while succeeding (about {success} %), which suggests boredom",
    "level_just_begun": "Success is about {success} % ({evidence}) and this level has only just begun",
    "slower_suits": "Success is about {success} % ({evidence}) and a slower pace should suit better",
    "faster_suits": "Success is about {success} % ({evidence}) and a faster pace should suit better",
    "little_to_gain": "Success is about {success} % ({evidence}) and a change would gain little",
    "trying_slower": "Trying a slower pace to see how engagement responds",
    "trying_faster": "Trying a faster pace to see how engagement responds",
    # What a flow controller knows of the preferred challenge: the value of `evidence`.
    "performance_only": "going by performance alone",
    "eeg_unusable": "no usable EEG",
    "eeg_always_high": "the EEG reads high throughout and is set aside",
    "eeg_unrelated": "the EEG has not followed the game and is set aside",
    "eeg_brisk": "the EEG shows a liking for a brisk pace",
    "eeg_gentle": "the EEG shows a liking for a gentle pace",
    "eeg_neutral": "the EEG shows no strong liking for a brisk or a gentle pace",
    "earlier_eeg_brisk": "earlier EEG showed a liking for a brisk pace",
    "earlier_eeg_gentle": "earlier EEG showed a liking for a gentle pace",
    "eeg_brisk_unconfirmed": "the EEG leans towards a brisk pace, which no answer has confirmed",
    "earlier_eeg_brisk_unconfirmed": "earlier EEG leaned towards a brisk pace, which no answer has confirmed",
    "answers_brisk": "the player's answers show a liking for a brisk pace",
    "answers_gentle": "the player's answers show a liking for a gentle pace",
    "answers_middling": "the player's answers show a liking for a middling pace",
    "answers_mixed": "the player's answers point to no one pace",
}


def word_reason(code: str, values: Values, templates: Mapping[str, str] = ENGLISH) -> str:
    """Return the sentence for a decision's `code` and `values`, from `templates` or a translation of them.

    >>> word_reason("success_high", {"success": 92, "outcome": "up", "level": 5})
    'Success is high (92 %), so up to level 5.'
    """

    def word(value: int | str) -> str:
        if not isinstance(value, str):
            return str(value)
        names = [name for _, name, _, _ in Formatter().parse(templates[value]) if name]
        return templates[value].format_map({name: word(values[name]) for name in names})

    return word(code) + word(values["outcome"])


def percent(share: float) -> int:
    """Return a share from 0 to 1 as the whole percentage that a reason gives."""
    return round(100 * share)
