"""Joins the installations to the trains' day: what a wake-up, a return or a timer sets off."""

from msgspec import Struct, field

from twin.ats.duties import Duties
from twin.ats.inspection import Inspection, InspectionState
from twin.ats.readiness import ALL, Readiness, ReadinessState
from twin.journal import Due
from twin.operation.console import Console
from twin.operation.failures import Failures
from twin.operation.installations import Installations, InstallationsState
from twin.operation.reactions import Reactions, ReactionsState


class OperationState(Struct):
    installations: InstallationsState
    readiness: ReadinessState = field(default_factory=ReadinessState)
    inspection: InspectionState = field(default_factory=InspectionState)
    reactions: ReactionsState = field(default_factory=ReactionsState)


class Operation:
    def __init__(self, state: OperationState, duties: Duties, failures: Failures) -> None:
        ats = self.ats = duties.supervision
        self.readiness = Readiness(state.readiness, duties)
        self.inspection = Inspection(state.inspection, ats.dwell.settings, self.readiness)
        self.site = Installations(state.installations, self.readiness, failures)
        self.reactions = Reactions(state.reactions, self.site)
        self.console = Console(self.site, self.inspection)
        ats.on_stabled, ats.interlocking.on_route = self._stabled, self.site.sheds.open_for
        for life in ats.lives:
            life.on_waking, life.on_woken = self._waking, self._woken

    def review(self) -> None:
        """After a command, or the end of a fault."""
        self.reactions.review()
        for train in range(len(self.ats.units)):
            self.ats.proceed(train)

    def timer(self, train: int) -> None:
        """Of one stabled train, or the look at them all that comes every minute."""
        self.readiness.timer(train)
        if train == ALL:
            self.inspection.review()
            if self.site.power.keep_hours():
                if not self.site.power.state.prompted:
                    self.site.sheds.close_all()
                self.reactions.review()

    def met_obstacle(self, train: int) -> None:
        self.site.zones.met(train)
        self.reactions.review()

    def repaired(self, fault: int) -> None:
        self.site.failures.end(fault)
        self.review()

    def _waking(self, train: int) -> None:
        if shed := self.site.sheds.shed_of(train):
            self.site.sheds.move(shed, True)
        self.site.power.keep_hours()
        self.ats.journal.remind(self.ats.journal.tick, Due.INSTALLATIONS, 0)

    def _woken(self, train: int) -> None:
        self.readiness.woken(train)
        if self.inspection.state.train == train:
            self.inspection.review()

    def _stabled(self, train: int) -> None:
        self.readiness.stabled(train)
        self.site.sheds.stabled(train)
