"""Every screen is brought up with awkward data, audited, and given seeded random input."""

import pkgutil
from contextlib import ExitStack
from datetime import date
from functools import cached_property, partial
from importlib import import_module

import pytest

import game.screens
from bci.monitor import Status
from bci.sources import Candidate, SourceInfo
from game.errors import GameError
from game.rules.ladder import load_ladder
from game.screens import camera, headset, study
from game.screens.headset.confirming import ConfirmHeadset
from game.screens.headset.finding import HeadsetNotFound
from game.screens.journey import pages as journey
from game.screens.link import pages as link_pages
from game.screens.player import (
    comfort,
    files,
    first_checks,
    first_visit,
    games,
    home,
    language,
    logbook,
    more,
    own_plan,
)
from game.screens.player.running import run_session
from game.screens.session import lessons
from game.screens.session.screen import SessionScreen
from game.screens.study import people, studies
from game.screens.study.questions import PaperFormPage
from game.screens.therapist import (
    calibration,
    caseload,
    course,
    gate,
    pin,
    player,
    prescription,
    record,
    saving,
    sessions,
    site,
    training,
)
from game.screens.therapist.setup import FirstChoicesPage
from game.session.blocks.base import Block, Choice
from game.session.blocks.game import GameBlock, GameSetup
from game.session.blocks.rest import Rest
from game.session.blocks.video import VideoBlock
from game.session.devices.camera_choice import CameraChoice
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.calibration import calibration_from_rows
from game.session.plans.monitoring import monitor_plan
from game.session.plans.play import practice_plan
from game.session.plans.training import RATINGS
from game.session.session import Plan, Session
from game.store.computer import remember
from game.store.exchange import pack
from game.store.exchange.link.linking import invite
from game.store.players.course import prescribe
from game.store.players.record import ClinicalRecord, add_note, write_record
from game.store.players.requests import make_request, write_message
from game.store.players.roster import add_player
from game.store.players.settings import Comfort, Prescription
from game.study.paper import paper_forms
from game.text import tr
from game.ui.chooser import FileChooser
from game.ui.dialogs import Problem
from game.ui.scene import Scene
from game.ui.sequence import SceneSequence
from tests.support.audit import audit_looks
from tests.support.monkey import caged_driver, rummage
from tests.support.parallel import clinic_visit, trial_of
from tests.support.pictures import counting, write_video
from tests.support.pilot import calibrated_player
from tests.support.protocols import CROSSOVER, begin, study_of
from tests.support.sessions import play, stepped_rig
from tests.support.travelling import write_session

NEVER_ALONE = {
    "Page", "SceneSequence", "TherapistPage", "SetupPage", "SignalPage", "SessionScreen", "BlockScreen", "MovingScreen",
    "BlockPage", "MovingPicturePage", "Check", "LockableArea", "_PinAgain",
}  # fmt: skip
REST = {"leg": 1, "legs": 2, "game": "grab", "score": 0, "total": 12345, "next": "switch", "helps": True}
PLAYED_BACK = (
    'block = [{ kind = "game", name = "slow", level = 1, seconds = 8 }, '
    '{ kind = "playback", of = "slow", label = "x", seconds = 5 }]'
)

GAME = GameBlock(GameSetup(load_ladder("plane"), 5), 4, 1)


class World:
    """Makes only what a screen asks for."""

    def __init__(self, ui, folder, closing):
        self.ui, self.folder, self.closing = ui, folder, closing
        remember("headset", "simulated")

    @cached_property
    def ann(self):
        ann = calibrated_player("Ann", minutes=0.1)
        rows = [(1, 9, 1, 0), (2, 0, 0, 0), (3, 2, 9, 4)]
        ann.set_calibration("plane", "standard", calibration_from_rows(rows, load_ladder("plane")))
        play(ann, minutes=0.1)
        write_session(ann, started="never")
        pack(add_player("W" * 200), self.folder / "w.barnstorm")
        return ann

    def prescribed(self):
        prescribe(bo := add_player("Bo"), Prescription(highest=3, end=date.max))
        write_record(bo, ClinicalRecord("W" * 60, 1941, "left", "both", "W " * 100))
        add_note(bo, "W" * 500)
        return bo

    def invited(self):
        invite(bo := self.prescribed(), self.folder / "shared", self.folder / "invitation")
        make_request(bo, bo.prescription, Prescription("grab", minutes=20))
        write_message(bo, "W" * 200)
        return bo

    def person(self, text=CROSSOVER, primary=None):
        return study_of(self.folder, text, primary=primary).people()[0]

    def trial(self):
        clinic_visit((study := trial_of(self.folder, sites=["north", "south"])).people()[0])
        return study

    def rig(self):
        return self.closing.enter_context(Rig(RigOptions("simulated")))

    def asking_monitor(self):
        monitor = self.rig().headset.monitor
        monitor.status = Status("lost", candidates=(Candidate("lsl:A", SourceInfo("lsl", "A", "muse", ("Cz",), 256)),))
        return monitor

    def block(self, block):
        return SceneSequence(run_session(lambda: Plan("play", lambda _: (each for each in [block])), add_player("Bo")))

    def visit(self, text, primary, kind):
        """A bot plays up to the first block of that kind."""
        session = begin(self.person(text, primary), self.closing.enter_context(stepped_rig()))
        while session.block.kind != kind:
            session.tick()
        session.bot_in_control = False
        return SessionScreen(session)

    def only(self, kind, settings, primary="estimate"):
        return self.visit(f'block = [{{ kind = "{kind}", {settings} }}]', primary, kind)

    def paper(self):
        person = self.person('block = [{ kind = "questionnaire", questionnaire = "flow" }]', "flow.score")
        with begin(person, self.closing.enter_context(stepped_rig(skill=None))) as session:
            session.block.defer()
            session.tick()
        return PaperFormPage(paper_forms(person)[0])

    def camera(self):
        for name in ("hand_landmarker.task", "face_landmarker.task"):
            (self.folder / name).touch()
        CameraChoice(True, models=str(self.folder)).remember()
        return camera.CameraPage()

    def home(self):
        self.ann  # noqa: B018
        self.ui.show(page := home.Home())
        page.choose(self.ann)
        return page

    def via(self, scene, *names):
        """The screen that these presses lead to."""
        self.ui.show(scene)
        self.ui.wait()
        for name in names:
            self.ui.press(name)

    def flight(self, *names):
        self.via(self.home(), "Play", "Play without it", *names)


SCREENS = {
    "Home": lambda w: w.via(w.home()),
    "More": lambda w: more.More(w.home()),
    "GamePage": lambda w: games.GamePage(w.ann),
    "PracticePage": lambda w: games.PracticePage(w.ann),
    "OwnPlanPage": lambda w: own_plan.OwnPlanPage(w.ann),
    "ComfortPage": lambda w: comfort.ComfortPage(w.ann),
    "TextSizeCheck": lambda w: first_checks.TextSizeCheck(w.ann),
    "SoundCheck": lambda w: first_checks.SoundCheck(w.ann),
    "PracticeInvitation": lambda w: lessons.PracticeInvitation("grab", Comfort()),
    "HowToPlay": lambda w: w.flight("Pause", "How to play"),
    "RuleLesson": lambda w: lessons.RuleLesson("ink", Comfort(), print),
    "LanguagePage": lambda w: language.LanguagePage(print),
    "LogbookPage": lambda w: logbook.LogbookPage(w.ann),
    "MapPage": lambda w: journey.MapPage(w.ann, 21),
    "AlbumPage": lambda w: journey.AlbumPage(w.ann, 4, earlier_regions=8),
    "PostcardPage": lambda w: journey.PostcardPage(w.ann, 26, new=True),
    "HangarPage": lambda w: journey.HangarPage(w.ann, 48),
    "Places": lambda w: SceneSequence(files.save_for_therapist(w.ann)),
    "Message": lambda w: w.via(SceneSequence(files.save_for_therapist(w.ann)), "Stick"),
    "FileChooser": lambda w: FileChooser("Open", print, [".toml"]),
    "Problem": lambda w: Problem(GameError("A long word: " + "W" * 300)),
    "Question": lambda w: SceneSequence(first_visit.ask("teach", "start", "without")),
    "Working": lambda w: SceneSequence(run_session(partial(practice_plan, w.ann), w.ann)),
    "TaskScreen": lambda w: w.flight(),
    "Paused": lambda w: w.flight("Pause"),
    "Confirm": lambda w: w.flight("Pause", "Finish for now"),
    "ClosingPage": lambda w: w.flight("Pause", "Finish for now", "Yes"),
    "LegRest": lambda w: w.via(w.block(Rest("leg", GAME, asks=True, **REST))),
    "PaceQuestion": lambda w: w.via(w.block(Rest("pace", GAME, asks=True))),
    "Briefing": lambda w: w.via(w.block(Choice("briefing", ("start",), game="route", lesson="again"))),
    "Breather": lambda w: w.via(w.block(Block("breather", 9, done=1, total=10))),
    "Connecting": lambda w: w.via(w.block(Block("connecting", 9))),
    "Work": lambda w: w.via(w.block(Block("work", 9, task="training"))),
    "Ready": lambda w: w.via(w.block(Choice("ready", ("start", "without"), next="baseline", moving=False))),
    "Cue": lambda w: w.via(w.block(Block("cue", 9, next="fixation", moving=True, done=2, total=8))),
    "Rating": lambda w: w.via(w.block(Choice("rating", RATINGS))),
    "Retry": lambda w: w.via(w.block(Choice("retry", ("again", "leave")))),
    "VideoScreen": lambda w: w.via(w.block(VideoBlock(write_video(w.folder / "a.mp4", counting(9), rate=1), None))),
    "TherapistGate": lambda w: gate.TherapistGate(),
    "CaseloadPage": lambda w: w.ann and caseload.CaseloadPage(),
    "SitePage": lambda w: w.ann and site.SitePage(),
    "PrivacyPage": lambda w: pin.PrivacyPage(),
    "PassphrasePrompt": lambda w: files.PassphrasePrompt(tr("link.passphrase.ask"), print),
    "PinPad": lambda w: w.via(pin.PrivacyPage(), "Choose a PIN"),
    "CoursePage": lambda w: course.CoursePage(w.prescribed()),
    "SpanPage": lambda w: w.via(course.CoursePage(w.prescribed()), "Change the dates"),
    "RecordPage": lambda w: record.RecordPage(w.prescribed()),
    "NotesPage": lambda w: record.NotesPage(w.prescribed()),
    "PlayerPage": lambda w: player.PlayerPage(w.ann),
    "TextPrompt": lambda w: w.via(player.PlayerPage(w.ann), "Rename"),
    "FirstChoicesPage": lambda w: FirstChoicesPage(w.ann),
    "CalibrationPage": lambda w: calibration.CalibrationPage(w.ann),
    "ResultPage": lambda w: w.via(calibration.CalibrationPage(w.ann), "The table"),
    "PrescriptionPage": lambda w: prescription.PrescriptionPage(w.ann),
    "PrescribedGamePage": lambda w: prescription.PrescribedGamePage("grab", print),
    "KindsPage": lambda w: prescription.KindsPage(("grab",), print),
    "TrainingPage": lambda w: training.TrainingPage(w.ann),
    "SessionsPage": lambda w: sessions.SessionsPage(w.ann),
    "SessionPage": lambda w: sessions.SessionPage(w.ann, w.ann.sessions()[0]),
    "ReassignPage": lambda w: sessions.ReassignPage(w.ann, w.ann.sessions()[0].session),
    "PackPage": lambda w: saving.PackPage(w.ann),
    "ClinicLinkPage": lambda w: link_pages.ClinicLinkPage(w.invited()),
    "HomeLinkPage": lambda w: link_pages.HomeLinkPage(w.ann),
    "SharedFolderPage": lambda w: w.via(link_pages.ClinicLinkPage(w.ann), "Make an invitation"),
    "FolderWork": lambda w: SceneSequence(link_pages.exchange_now(w.ann)),
    "HeadsetPage": lambda w: headset.HeadsetPage(),
    "PutOnHeadset": lambda w: w.via(headset.HeadsetPage(), "How to wear it"),
    "HeadsetNotFound": lambda w: HeadsetNotFound("brainflow:crown", "Open the firewall.", {"back": "Back"}),
    "DirectPage": lambda w: w.via(headset.HeadsetPage(), "Connect directly"),
    "OverridesPage": lambda w: w.via(headset.HeadsetPage(), "Settings"),
    "HeadsetPreview": lambda w: w.via(headset.HeadsetPage(), "Connect directly", "Simulated"),
    "SignalCheck": lambda w: headset.SignalCheck(w.rig(), print, print),
    "ConfirmHeadset": lambda w: ConfirmHeadset(w.asking_monitor()),
    "MonitorPage": lambda w: headset.MonitorPage(Session(monitor_plan(None), w.ann, w.rig())),
    "CameraPage": lambda w: w.camera(),
    "CameraPreview": lambda w: w.via(w.camera(), "Try the camera"),
    "StudiesScreen": lambda w: w.person() and study.StudiesScreen(),
    "PickList": lambda w: w.via(people.StudyPage(w.person().study), "Results"),
    "NewStudy": lambda w: studies.NewStudy("adaptive-vs-fixed"),
    "StudyPage": lambda w: people.StudyPage(w.person().study),
    "EnrolPage": lambda w: people.EnrolPage(w.person().study),
    "PersonPage": lambda w: people.PersonPage(w.person()),
    "DuePage": lambda w: w.via(people.StudyPage(w.trial()), "Who is due"),
    "PaperFormPage": lambda w: w.paper(),
    "AdverseEventPage": lambda w: people.AdverseEventPage(w.person()),
    "Instructions": lambda w: w.only("instructions", 'text = "Hello {0}"'),
    "Break": lambda w: w.only("break", "seconds = 200"),
    "ClosedEyes": lambda w: w.only("rest", "seconds = 20"),
    "Questions": lambda w: w.only("questionnaire", 'questionnaire = "tresca"', "tresca.effort"),
    "Guess": lambda w: w.visit(CROSSOVER.replace("21", "1"), None, "guess"),
    "Playback": lambda w: w.visit(PLAYED_BACK, "hits", "playback"),
}
"""Each gives the scene to show, or has shown it already."""


def descendants(kind):
    return {each for child in kind.__subclasses__() for each in (child, *descendants(child))}


def test_no_screen_is_left_out():
    for module in pkgutil.walk_packages(game.screens.__path__, "game.screens."):
        import_module(module.name)
    assert {each.__name__ for each in descendants(Scene) if each.__module__.startswith("game.")} == {
        *SCREENS,
        *NEVER_ALONE,
    }


@pytest.mark.parametrize("name", SCREENS)
def test_random_input_does_not_break(name, monkeypatch, tmp_path):
    ui = caged_driver(monkeypatch, tmp_path)
    with ExitStack() as closing:
        closing.callback(ui.app.quit)
        if scene := SCREENS[name](World(ui, tmp_path, closing)):
            ui.app.push(scene)
            ui.app.step()
        audit_looks(ui)
        assert name in rummage(ui, home.Home, seed=1, steps=10)
