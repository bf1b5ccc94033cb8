"""Takes a mechanical formation apart, and gives each unit its work (SMTC 10.20)."""

from twin.ats.pairs import Pair
from twin.ats.working import DEPOT
from twin.coupling.berthing import Berthing, permits_coupling
from twin.coupling.joint import Joint
from twin.kernel.state import ticks

PARTING_TEST_S = 10.0


class Uncoupling:
    def __init__(self, berthing: Berthing, joint: Joint) -> None:
        self.berthing, self.joint, self.steps = berthing, joint, berthing.steps
        self.ats, self.journal = berthing.ats, berthing.journal
        self.workings, self.stabling = berthing.workings, berthing.stabling

    def prepare(self, pair: Pair) -> None:
        train, now = pair.follower, self.journal.tick
        here, working = self.berthing.resting_at(train), self.workings[train]
        if here and (pair.rescue or permits_coupling(self.ats.atlas.graph, here)):
            if pair.tested_tick is None:
                self.berthing.reserve(pair, train)
                pair.tested_tick = now + ticks(PARTING_TEST_S)
            life = self.ats.lives[train].state
            tested = life.ready or life.stage == "failed"
            if tested and now >= pair.tested_tick and self.ats.standing.still(train):
                pair.place = here
                self.steps.advance(pair, "part_ready")
        elif here or (working and working.destination is None and not working.homeward):
            self.steps.failed(pair)  # it was sent elsewhere, or its berth does not permit it
            self.steps.advance(pair, "coupled")
            pair.planned = False

    def split(self, pair: Pair) -> None:
        """The unit behind leaves first. The other stays if it is dead or in a stabling berth."""
        ats, place, day = self.ats, pair.place or "", self.journal.state.day
        front, rear = self.joint.split(pair)
        self.steps.end(pair)
        self.berthing.share_place(place, front, rear)
        stabling = self.stabling.inside(front.index)
        ats.start_duty(rear.index, day, [], "remote").destination = DEPOT if stabling else None
        if stabling:
            ats.stable(front.index)
        else:
            ats.start_duty(front.index, day, [], "remote").destination = pair.refuge
        if pair.rescue:
            self.berthing.report_rescue(pair, "ended")
