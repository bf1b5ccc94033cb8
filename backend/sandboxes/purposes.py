"""What a sandbox can be opened for, and how its twin then begins."""

from typing import Annotated, NamedTuple

from msgspec import Meta, Struct

from backend.acceptance import catalogue
from backend.acceptance.venues import tour_venue, venue
from backend.accounts.models import User
from backend.drills.catalogue import is_shipped
from backend.live import scripts
from backend.live.models import Sandbox
from backend.training.models import Session
from backend.training.playing import pack
from twin.engine import Twin
from twin.errors import InputError
from twin.formats.tours import find_tour
from twin.scenario.suite import prepare
from twin.training import conductor


class Beginning(NamedTuple):
    engine: Twin
    script: bytes | None


class PlayScenario(Struct, tag_field="kind", tag="scenario", forbid_unknown_fields=True):
    """Play one case of the test with this key."""

    test: str
    case: Annotated[int, Meta(ge=1)] = 1

    def vet(self, owner: User) -> None:
        """Finds what is wrong before a worker has to."""
        if self.case > (cases := len(catalogue.find(owner, self.test).cases)):
            raise InputError.at("case", f"{self.test} has the cases 1 to {cases}")

    def begin(self, sandbox: Sandbox) -> Beginning:
        scenario = catalogue.find(sandbox.owner, self.test)
        kept = not catalogue.is_upload(self.test)
        with venue(sandbox.line_revision_id, sandbox.timetable_revision_id, kept=kept) as place:
            engine, playing = prepare(place, scenario, self.case)
        return Beginning(engine, scripts.pack(playing))


class PlayTour(Struct, tag_field="kind", tag="tour", forbid_unknown_fields=True):
    """Play the captioned tour with this id."""

    tour: str

    def vet(self, owner: User) -> None:
        find_tour(self.tour)

    def begin(self, sandbox: Sandbox) -> Beginning:
        with tour_venue(sandbox.line_revision_id) as place:
            engine, playing = prepare(place, find_tour(self.tour))
        return Beginning(engine, scripts.pack(playing, tour=True))


class PlayDrill(Struct, tag_field="kind", tag="drill"):
    """Run the drill of the training session that has this sandbox."""

    def begin(self, sandbox: Sandbox) -> Beginning:
        session = Session.objects.get(sandbox=sandbox)
        kept = is_shipped(session.key)
        with venue(sandbox.line_revision_id, sandbox.timetable_revision_id, kept=kept) as place:
            engine, drilling = conductor.prepare(place, session.read_drill())
        return Beginning(engine, pack(drilling))


Purpose = PlayScenario | PlayTour  # those that any user may ask for
Prepared = Purpose | PlayDrill
