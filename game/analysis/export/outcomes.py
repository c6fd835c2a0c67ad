"""This module makes a study participant's rows of outcomes and adverse events, and their facts as allocated."""

from collections.abc import Iterator
from datetime import timedelta

from game.analysis.export.sheets import Row
from game.analysis.study.eeg_use import model_warnings
from game.analysis.study.outcome_values import by_condition, by_time
from game.store.studies.adverse_events import adverse_events
from game.study.outcomes import BASELINE, GAME_MEASURES, outcome_names, score_outcomes, time_points
from game.study.results import Results


def outcome_rows(results: Results) -> Iterator[Row]:
    """Yield the values that the report analyses. Parallel groups have a row for each time, with or without a value."""
    protocol, study, scores = results.protocol, results.study, score_outcomes(results.protocol)
    for name in outcome_names(protocol):
        measure = protocol.questionnaires[scores[name].questionnaire].measure if name in scores else None
        shared = {"outcome": name, "primary": name == study.design.primary, "unit": measure and measure.unit}
        if protocol.parallel:
            values = by_time(results, name)
            for time, words in time_points(protocol, name).items():
                when = {"visit": time.visit, "time": words, "baseline": time == BASELINE}
                yield {**shared, **when, "condition": results.group, "value": values.get(time)}
        elif not (study.blind and name in GAME_MEASURES and not shared["primary"]):  # they would give an arm away
            for condition, value in by_condition(results, name).items():
                yield {**shared, "condition": condition, "value": value}


def adverse_event_rows(results: Results, shift: int) -> Iterator[Row]:
    for event in adverse_events(results.person):
        facts = {name: getattr(event, name) for name in ("number", "severity", "serious", "relation")}
        yield {**facts, "arm": results.group, "day": (event.day - timedelta(shift)).isoformat()}


def trial_facts(results: Results) -> Row:
    """Return a person's arm, site and strata, their play at home, and their model's warnings."""
    enrolment, home, warnings = results.person.enrolment, results.home, model_warnings(results)
    return {
        "arm": results.group,
        "site": enrolment.site,
        "strata": enrolment.strata,
        "home_days_planned": home and home.planned,
        "home_days_played": home and home.played,
        "home_minutes": home and home.minutes,
        "model_tremor_warning": warnings and warnings.tremor,
        "model_eyes_warning": warnings and warnings.eyes,
        "model_eyes_accuracy": warnings and warnings.eyes_accuracy,
    }
