"""Takes a train through the wash plant (DB61 6.17, WP 6.2.15)."""

from twin.ats.stabling import Stabling
from twin.ats.working import DEPOT, Phase, Working
from twin.events import Kind
from twin.kernel.state import ticks
from twin.line.model import Berth
from twin.onboard.life import Life

WASH_KMH, WASH_S = 5.0, 120.0
BEFORE_DOOR_M = 8.0


class Washing:
    def __init__(self, stabling: Stabling) -> None:
        self.stabling, self.atlas = stabling, stabling.atlas
        self.paths, self.journal = stabling.interlocking.paths, stabling.interlocking.journal

    def begin(self, working: Working) -> None:
        """For a train whose legs lead to the plant."""
        working.wash, working.destination = "approaching", DEPOT

    def shed(self, train: int) -> str | None:
        """The wash at which a train's path ends."""
        end = self.paths[train].end
        place = self.atlas.graph.place_at.get(end)
        if isinstance(place, Berth) and place.kind == "wash":
            return self.atlas.sectors.sector_of[self.atlas.graph.section[end]].id
        return None

    def stop_before_m(self, train: int, working: Working) -> float | None:
        """A train stops in front of the shed, and changes its working state there."""
        if working.wash == "approaching" and self.shed(train):
            return self.paths[train].last_start_m - BEFORE_DOOR_M
        return None

    def enter(self, life: Life, working: Working) -> None:
        working.wash = "entering"
        life.set_work_state("washing")
        life.unit.crawl(WASH_KMH)
        self._report(life, "started")

    def go_on(self, life: Life, working: Working) -> bool:
        """For a train that stands in the plant. Returns whether the programme is over."""
        if working.wash == "entering":
            working.wash, working.ready_tick = "washing", self.journal.tick
            working.ready_tick += ticks(WASH_S) * life.unit.state.outfit.wash_due
        if self.journal.tick < working.ready_tick or life.unit.brake_cause:
            return False
        if life.unit.state.outfit.wash_due:
            self._report(life, "ended")
        life.unit.state.outfit.wash_due, working.wash = False, None
        life.unit.crawl(None)
        life.set_work_state("depot_run")
        self.stabling.state.leaving.append(life.unit.index)
        return True

    def stop(self, life: Life, working: Working) -> None:
        """The train still runs to the end of the plant, where it can change ends."""
        life.unit.state.outfit.wash_due = False
        self._report(life, "stopped")
        if working.phase is Phase.BETWEEN_LEGS:
            working.ready_tick = self.journal.tick

    def _report(self, life: Life, state: str) -> None:
        shed = self.shed(life.unit.index)
        self.journal.emit(Kind.WASH, train=life.unit.id, shed=shed, state=state)
