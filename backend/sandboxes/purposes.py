"""What a sandbox can be opened for, and how its twin then begins."""

from typing import Annotated, NamedTuple

from msgspec import Meta, Struct

from backend.acceptance import catalogue
from backend.acceptance.venues import venue
from backend.accounts.models import User
from backend.live import scripts
from backend.live.models import Sandbox
from twin.engine import Twin
from twin.errors import InputError
from twin.scenario.suite import prepare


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


Purpose = PlayScenario  # a union, once there is another
