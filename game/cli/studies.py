"""This module holds the command `study` and its subcommands."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from game.cli import study_sites
from game.cli.options import Number
from game.cli.output import Progress, emit, json_option, say, table
from game.cli.running import arm_option
from game.cli.study_entries import adverse_event, enter
from game.cli.study_planning import check, power
from game.errors import GameError
from game.store.deletion import clear_shared_folders
from game.store.io.formats import STUDY_LOG
from game.store.io.records import to_plain
from game.store.studies import enrolling, erasure
from game.store.studies.catalogue import all_studies, require_study, unreadable_studies
from game.store.studies.study import Study
from game.store.studies.study_log import LOG_TYPES, LogEntry, Unblinded
from game.study.advice import design_warnings
from game.study.creation import create_study
from game.study.loading import load_protocol
from game.study.outcomes import explain_outcome
from game.study.paper import PaperForm, paper_forms, parse_answers
from game.study.progress import study_progress
from game.study.rehearsal import rehearse_trial
from game.study.simulation import Cohort, simulate_study

_PLAYER_STAYS = "An unreadable enrolment does not say whose player the study made, so delete that player yourself."

name_argument, code_argument = click.argument("name"), click.argument("code")
yes_option = click.option("--yes", is_flag=True, help="Confirm that it cannot be undone.")


@click.group()
def study() -> None:
    """Create a study, enrol people, follow it, and unblind it. `run --study` runs a visit."""


for _command in (check, power, enter, adverse_event, *study_sites.COMMANDS):
    study.add_command(_command)


@study.command()
@name_argument
@click.option("--protocol", required=True, metavar="NAME|FILE", help="The study keeps a frozen copy.")
@click.option("--primary", metavar="OUTCOME", help="Default: the protocol's. `study check` lists the outcomes.")
@click.option("--contrast", nargs=2, metavar="ARM ARM", help="The two arms to compare. Default: the protocol's.")
@arm_option
@click.option("--site", "sites", multiple=True, metavar="NAME", help="Give each site of a study that has several.")
@click.option("--seed", type=click.IntRange(0, 2**63), metavar="N", help="Of the allocation. Default: a new one.")
@json_option
def create(
    name: str,
    protocol: str,
    primary: str | None,
    contrast: Sequence[str] | None,
    arms: Sequence[str],
    sites: Sequence[str],
    seed: int | None,
    as_json: bool,
) -> None:
    """Create a study from a protocol."""
    made = create_study(name, loaded := load_protocol(protocol, arms, sites), primary, seed, contrast=contrast)
    if meaning := explain_outcome(loaded, made.design.primary):
        say(meaning)
    for warning in design_warnings(loaded, made.design.primary, made.design.contrast):
        say(f"Warning: {warning}")
    named = f"\nPrimary contrast: {' against '.join(made.design.contrast)}." if made.design.contrast else ""
    words = f"Created {_headline(made)}{named}\nNext: barnstorm study enrol"
    emit({**_facts(made), "contrast": made.design.contrast}, words, as_json)


@study.command()
@name_argument
@code_argument
@click.option("--age-group", required=True, metavar="GROUP", help="Such as older, younger or 65-74.")
@click.option("--consent", required=True, metavar="DATE", help="The day of consent: year-month-day, or today.")
@click.option("--existing", is_flag=True, help="The player who has this name already is the same person.")
@click.option("--site", metavar="SITE", help="Needed if this computer enrols for several.")
@click.option("--stratum", "strata", multiple=True, metavar="FACTOR=LEVEL", help="Give one for each of the protocol's.")
@json_option
def enrol(
    name: str, code: str, age_group: str, consent: str, strata: Sequence[str], as_json: bool, **choices: Any
) -> None:
    """Enrol a person under a code, which is not their name."""
    levels = {factor.strip(): level for factor, _, level in (each.partition("=") for each in strata)}
    person = enrolling.enrol(require_study(name), code, age_group, consent, strata=levels, **choices)
    result: dict[str, Any] = {"code": person.code, "number": person.number, "age_group": person.age_group}
    words = f"Enrolled {person.code} as number {person.number}."
    if (allocated := person.enrolment.allocated) and not person.study.design.blind:
        result["arm"], words = allocated.arm, f"{words} Their arm is {allocated.arm}."
    result |= {"label": person.label, "site": person.enrolment.site, "strata": person.enrolment.strata}
    emit({**result, "consent": person.enrolment.consent}, words, as_json)


@study.command("list")
@json_option
def list_studies(as_json: bool) -> None:
    """List the studies on this computer."""
    found = all_studies()
    for error in unreadable_studies():
        say(f"Warning: A study is left out: {error}")
    emit({"studies": [_facts(each) for each in found]}, "\n".join(map(_headline, found)) or "No studies yet.", as_json)


@study.command()
@name_argument
@json_option
def progress(name: str, as_json: bool) -> None:
    """Show how far each person has come, and the deviations."""
    found = require_study(name)
    people = study_progress(found)
    deviations = [{"code": each.code, **to_plain(one)} for each in people for one in each.deviations]
    rows = [
        (
            each.code,
            each.age_group,
            each.state.replace("_", " "),
            f"{each.visits_done} of {each.visits}" * bool(each.visits),
            f"{each.steps_done} of {each.steps}" * bool(each.steps),
            "withheld" if found.blind else " ".join(each.order),
            each.pending_answers or "",
        )
        for each in people
    ]
    header = ("Code", "Age group", "State", "Visits", "Steps", "Order", "Forms to type in")
    lines = [_headline(found), table(header, rows) if rows else "Nobody is enrolled yet."]
    lines += [f"Deviation, {each['code']}: {each['words']}" for each in deviations]
    lines += [f"{each.code} cannot be read: {each.problem}" for each in people if each.problem]
    lines += [f"Unblinded {each.when}: {each.reason}" for each in found.log(Unblinded)]
    listed = [{**vars(each), "deviations": len(each.deviations)} for each in people]
    result = {**_facts(found), "people": listed, "deviations": deviations}
    emit({**result, "log": [_log_entry(each) for each in found.log(LogEntry)]}, "\n".join(lines), as_json)


@study.command(context_settings={"ignore_unknown_options": True})  # a scale may run below zero
@name_argument
@code_argument
@click.argument("values", nargs=-1)
@click.option("--step", type=int, metavar="N", help="Which form. Default: the first that waits.")
@json_option
def answers(name: str, code: str, values: Sequence[str], step: int | None, as_json: bool) -> None:
    """Type in a paper form's answers, in order, with - for a blank. Without answers, list the forms."""
    forms = paper_forms(require_study(name).person(code))
    if not values:
        listed = [_form(each) for each in forms]
        rows = [
            (each["step"], each["questionnaire"], each["about"], "waits" if each["pending"] else "typed in")
            for each in listed
        ]
        emit({"forms": listed}, table(("Step", "Form", "About", "State"), rows) if rows else "No paper forms.", as_json)
        return
    form = next((each for each in forms if (each.pending if step is None else each.step.step == step)), None)
    if form is None:
        raise GameError(f"{code} has no such paper form. Leave out the answers to list them, and choose with --step.")
    result = form.type_in(form.in_order(parse_answers(values)))
    scores = ", ".join(
        f"{key} {'missing' if value is None else f'{value:.3g}'}" for key, value in result.scores.items()
    )
    emit(
        {**_form(form), **to_plain(result), "pending": False},
        f"{form.form.title} after {form.about}: {scores}.",
        as_json,
    )


@study.command()
@name_argument
@code_argument
@click.argument("words")
@json_option
def note(name: str, code: str, words: str, as_json: bool) -> None:
    """Record a deviation in your own words. Reports show it, so name nobody."""
    require_study(name).person(code).add_note(words)
    emit({"code": code, "words": words}, "The deviation is on record.", as_json)


@study.command()
@name_argument
@code_argument
@click.option("--erase", is_flag=True, help="Also erase all their data, for good.")
@click.option("--reason", default="", metavar="WORDS", help="A trial's report shows it, so name nobody.")
@json_option
def withdraw(name: str, code: str, erase: bool, reason: str, as_json: bool) -> None:
    """Withdraw a person. Their data stays, unless it is erased."""
    found = require_study(name)
    if erase and (unreadable := [each for each in found.unreadable_enrolments() if each.label == code]):
        erasure.erase(unreadable[0])
        emit({"code": code, "erased": True}, f"{code}'s data is erased. {_PLAYER_STAYS}", as_json)
        return
    person = found.person(code)
    if erase:
        erasure.erase(person)
        clear_shared_folders()
    else:
        enrolling.withdraw(person, reason)
    fate = "is erased. Delete any reports, exports and backups that hold it" if erase else "stays in the study"
    emit({"code": person.code, "erased": erase}, f"{person.code} has withdrawn. Their data {fate}.", as_json)


@study.command()
@name_argument
@click.option("--reason", required=True, metavar="WORDS", help="It is logged, with the time.")
@json_option
def unblind(name: str, reason: str, as_json: bool) -> None:
    """Open the key. From then on, every output names the arms."""
    found = require_study(name)
    if not found.design.blind:
        raise GameError(f"{found.name} is not a blind study, so it has no key to open.")
    key = found.unblind(reason)
    emit({"key": key}, "\n".join(f"{code} is {arm}." for code, arm in key.items()), as_json)


@study.command()
@name_argument
@yes_option
@json_option
def delete(name: str, yes: bool, as_json: bool) -> None:
    """Erase a study and all its people's data."""
    found = require_study(name)
    if not yes:
        raise GameError(f"This erases {found.name} and its {len(found.people())} people for good. Add --yes to go on.")
    if found.unreadable_enrolments():
        say(f"Warning: {_PLAYER_STAYS}")
    erasure.erase_study(found)
    clear_shared_folders()
    emit({"study": found.name, "erased": True}, f"{found.name} is erased.", as_json)


@study.command()
@click.argument("name", default="simulated")
@click.option(
    "--out", type=click.Path(file_okay=False, path_type=Path), help="For report.html and bids/. Default: NAME."
)
@click.option(
    "--effect", type=Number(-0.4, 0.4), default=0.2, help="Added to adaptive ratings, as a share of the scale."
)
@click.option("--people", type=click.IntRange(1, 500), help="Default: 12, or 18 in parallel groups.")
@click.option("--protocol", default="adaptive-vs-fixed", metavar="NAME|FILE", show_default=True)
@arm_option
@click.option("--minutes", type=Number(0, 600, min_open=True), default=8.0, show_default=True, help="A person.")
@click.option("--eeg", type=click.Choice(["simulated", "none"]), default="simulated")
@click.option("--seed", type=click.IntRange(0, 2**63), default=0, metavar="N")
@click.option("--jobs", type=click.IntRange(1, 64), help="Processes. Default: one a core.")
@click.option("--keep-blind", is_flag=True, help="Report and export under the codes.")
@json_option
def simulate(name: str, out: Path | None, protocol: str, arms: Sequence[str], as_json: bool, **choices: Any) -> None:
    """Run a study of bots through to its report and BIDS. The effect is 0.2; --effect 0 plants none."""
    from game.analysis.extras import require_study_extra

    require_study_extra("A simulated study ends in a BIDS export, which")
    keep_blind, jobs = choices.pop("keep_blind"), choices.pop("jobs") or os.cpu_count() or 1
    out = out or Path(re.sub(r"[^\w-]", "_", name)[:60])
    if (out / "bids").exists():
        raise GameError(f"{out} holds an earlier export. Give another folder with --out.")
    loaded = load_protocol(protocol, arms)
    choices["people"] = choices["people"] or (18 if loaded.parallel else 12)
    cohort = Cohort(**choices, jobs=jobs)
    made = (rehearse_trial if loaded.parallel else simulate_study)(name, loaded, cohort, Progress("Simulated people"))
    if not keep_blind:
        made.unblind("The simulated study is complete.")
    files = _publish(made, out)
    words = f"Simulated {_headline(made)}\nReport: {files['report']}\nBIDS: {files['bids']}"
    words += "\nIts bots stay among this computer's players until `barnstorm study delete` removes the study."
    emit({**_facts(made), **files}, words, as_json)


def _publish(found: Study, out: Path) -> dict[str, str]:
    from game.analysis.export import export, subjects
    from game.analysis.study.report import write_study_report

    out.mkdir(parents=True, exist_ok=True)
    write_study_report(found, out / "report.html", Progress("Report"))
    export(subjects.of_study(found), "bids", out / "bids", Progress("BIDS"))
    return {"report": str(out / "report.html"), "bids": str(out / "bids")}


def _facts(found: Study) -> dict[str, Any]:
    design = found.design
    facts: dict[str, Any] = {
        "study": found.name,
        "protocol": design.heading.name,
        "primary": design.primary,
        "arms": found.arms,
    }
    facts |= {"design": design.heading.design, "sites": design.sites}
    return {**facts, "blind": found.blind, "simulated": to_plain(design.simulated), "created": design.created}


def _headline(found: Study) -> str:
    arms = f"; arms {', '.join(found.arms)}" * bool(found.arms) + " (blind)" * found.blind
    bots = "; bots, not people" * bool(found.design.simulated)
    return f"{found.name}: {found.design.heading.name}; primary outcome {found.design.primary}{arms}{bots}."


def _form(form: PaperForm) -> dict[str, Any]:
    facts = {"step": form.step.step, "questionnaire": form.spec.questionnaire, "about": form.about}
    return {**facts, "pending": form.pending, "items": form.keys}


def _log_entry(entry: LogEntry) -> dict[str, Any]:
    name = next(name for name, kind in LOG_TYPES.items() if isinstance(entry, kind))
    return {"type": name, "t": 0, "version": STUDY_LOG.version, **to_plain(entry)}
