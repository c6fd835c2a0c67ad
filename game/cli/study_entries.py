"""This module holds the commands that enter what was found outside Barnstorm: measures and adverse events."""

import click

from game.cli.output import emit, json_option, say, table
from game.errors import GameError
from game.store.io.records import to_plain
from game.store.studies import adverse_events as adverse
from game.store.studies.catalogue import require_study
from game.study.checking import choose_from
from game.study.loading import frozen_protocol
from game.study.paper import PaperForm, paper_forms, parse_answer


@click.command(context_settings={"ignore_unknown_options": True})  # a range may run below zero
@click.argument("name")
@click.argument("code")
@click.argument("measure")
@click.argument("value")
@click.option("--visit", metavar="NAME|N", help="Default: the one visit at which the value is still to be entered.")
@click.option("--step", type=int, metavar="N", help="Where a visit takes the measure more than once.")
@json_option
def enter(name: str, code: str, measure: str, value: str, visit: str | None, step: int | None, as_json: bool) -> None:
    """Enter or correct a measure, such as a test's score. Give - if it could not be taken."""
    person = require_study(name).person(code)
    known = frozen_protocol(person.study).measures or {}
    if measure not in known:
        remedy = choose_from(measure, known) if known else "Its protocol defines none."
        raise GameError(f"{person.study.name} has no measure {measure!r:.40}. {remedy}")
    forms = [form for form in paper_forms(person) if form.spec.questionnaire == measure]
    if not forms:
        raise GameError(f"{person.code} has not reached {measure} in any visit. Run the visit first.")
    form, number = _choose(forms, visit, step), parse_answer(value.strip())
    form.type_in(form.in_order([number]))
    result = {"code": person.code, "measure": measure, "value": number, "unit": known[measure].unit}
    result |= {"visit": form.step.visit, "step": form.step.step, "corrected": not form.pending}
    entered = "missing" if number is None else f"{number:.10g} {known[measure].unit}"
    emit(result, f"{person.code}, {form.form.title}, {form.visit}: {entered}.", as_json)


def _choose(forms: list[PaperForm], visit: str | None, step: int | None) -> PaperForm:
    """Return the one form that is meant. A value at the wrong visit would spoil the result unseen, so never guess."""
    chosen = [
        form
        for form in forms
        if visit in (None, form.visit, str(form.step.visit))
        and step in (None, form.step.step)
        and (form.pending or visit is not None or step is not None)
    ]
    if len(chosen) != 1:
        places = (f"{form.visit} (step {form.step.step}{', to be entered' * form.pending})" for form in forms)
        raise GameError(f"Say which one is meant, with --visit or --step. They have reached: {', '.join(places)}.")
    return chosen[0]


@click.command("adverse")
@click.argument("name")
@click.argument("code")
@click.argument("words", required=False)
@click.option("--severity", type=click.Choice(adverse.SEVERITIES))
@click.option("--relation", type=click.Choice(adverse.RELATIONS), help="Whether taking part caused it.")
@click.option("--serious", is_flag=True, help="It was fatal, life-threatening or disabling, or led to hospital.")
@click.option("--day", default="today", metavar="DATE", help="When it began: year-month-day. Default: today.")
@click.option("--correct", type=click.IntRange(1), metavar="N", help="Replace the person's event with this number.")
@json_option
def adverse_event(
    name: str,
    code: str,
    words: str | None,
    severity: adverse.Severity | None,
    relation: adverse.Relation | None,
    serious: bool,
    day: str,
    correct: int | None,
    as_json: bool,
) -> None:
    """Record an adverse event. Reports show the words, so name nobody. Without words, list the person's events."""
    person = require_study(name).person(code)
    if words is not None or severity or relation or serious or correct:
        if not (severity and relation):
            raise GameError("An adverse event needs a description, --severity and --relation. Give all three.")
        facts = {"severity": severity, "relation": relation, "serious": serious, "number": correct or 0}
        event = adverse.AdverseEvent(day=adverse.parse_day(day), words=words or "", **facts)  # type: ignore[arg-type]
        adverse.record_adverse_event(person, event)
    if serious:
        say("Barnstorm tells nobody of a serious event. Report it as your ethics approval requires.")
    if lost := adverse.unreadable_adverse_events(person):
        say(f"Warning: {lost} of their entries cannot be read. Enter them again from your own records.")
    events = adverse.adverse_events(person)
    rows = [(each.number, each.day, each.severity, "yes" * each.serious, each.relation, each.words) for each in events]
    listed = table(("Number", "Day", "Severity", "Serious", "Relation", "What happened"), rows)
    emit({"code": person.code, "events": to_plain(events)}, listed if rows else "None is on record.", as_json)
