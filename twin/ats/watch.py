"""Looks after the trains that stand: says why, and frees those that wait for one another.

Running to the plan cannot lock the line up. Diversions, and routes taken back or set by hand, can.
"""

from twin.ats.relief import Relief
from twin.ats.routing import QUEUEING
from twin.ats.supervision import Supervision
from twin.ats.vacancies import from_next_trip
from twin.ats.working import Phase, Working
from twin.commands import Blocker, Refusal
from twin.events import AlarmCode
from twin.journal import Due
from twin.kernel.state import NONE, ticks
from twin.line.model import Berth
from twin.plan.improvised import legs_along
from twin.stc.causes import alarm_behind

EVERY_S, CLOSELY_S = 30.0, 5.0  # between looks, without and with a train that waits
LOOKS_PER_TRY = 7
STALLED_S = 120.0  # between stations
LOCKED_UP_S = 60.0
CLOSE_BEHIND_M = 60.0  # of authority


class Watch:
    def __init__(self, ats: Supervision) -> None:
        self.ats, self.journal, self.locks = ats, ats.journal, ats.interlocking.locks
        self.relief = Relief(ats)
        self._index = {name: train for train, name in enumerate(self.locks.names)}

    def look(self, turn: int) -> None:
        ats = self.ats
        self.relief.review()
        waits: dict[int, Refusal] = {}
        beliefs, long_ticks = ats.atlas.rows.onboard, ticks(EVERY_S)
        for train, working in enumerate(ats.state.workings):
            if working and beliefs[train].slow_ticks >= long_ticks and ats.lives[train].state.ready:
                if ats.register.silent(train) and working.on_its_path and ats.standing.still(train):
                    ats.reported_standing(train)
                if refusal := self.waiting(train, working):
                    waits[train] = refusal
        pause_s = CLOSELY_S if waits else EVERY_S
        self.journal.remind(self.journal.tick + ticks(pause_s), Due.WATCH, turn + 1)
        thorough = turn % LOOKS_PER_TRY == 0
        if ats.router.state.turns or (waits and thorough):
            ats.interlocking.changed = True
        heads = (train for train, refusal in waits.items() if refusal.blocker not in QUEUEING)
        ats.interlocking.touched.update(self.locks.names[train] for train in heads)
        chains = {train: self._chain(train, waits) for train in waits}
        self._raise_alarms(waits, chains)
        stuck = [
            train
            for train, chain in chains.items()
            if chain[-1] in chain[:-1]
            and all(ats.units[t].standing_s >= LOCKED_UP_S for t in chain)
        ]
        if stuck and thorough:
            self._free(stuck, [train for train in stuck if chains[train][-1] == train], waits)

    def waiting(self, train: int, working: Working) -> Refusal | None:
        """What keeps a standing train where it is, but for time."""
        unit, claim = self.ats.units[train], self.locks.claims[train]
        if working.phase is not Phase.RUNNING:
            braked = working.phase is Phase.BETWEEN_LEGS and unit.brake_cause
            return Refusal(Blocker.EMERGENCY_BRAKE, unit.id) if braked else working.waiting
        if unit.brake_cause:
            return Refusal(Blocker.EMERGENCY_BRAKE, unit.id)
        if unit.belief.power_lost == 1.0:
            return self.ats.powerless(train)
        tracked, belief = self.ats.register.tracked[train], unit.belief
        short = belief.end_m < tracked.signal_m - 1.0
        if short and belief.end_m - belief.front_m < CLOSE_BEHIND_M:
            ahead = self._ahead(train)
            if ahead != NONE:
                return Refusal(
                    Blocker.TRAIN_AHEAD, self.locks.names[ahead], train=self.locks.names[ahead]
                )
        return claim.bar or working.waiting

    def _ahead(self, train: int) -> int:
        """The last train before this one in the first section that they share."""
        claim, path = self.locks.claims[train], self.locks.paths[train]
        if not claim.by_signals and (ahead := self.ats.register.tracked[train].nearest) != NONE:
            return int(ahead)
        for index in range(claim.released, claim.held):
            holders = self.locks.holders[path.passages[index].section]
            if before := [t for t, _ in holders[: holders.index((train, index))] if t != train]:
                return before[-1]
        return NONE

    def _chain(self, train: int, waits: dict[int, Refusal]) -> list[int]:
        """A train, the one that it waits for, and so on, to a repeat or one that waits for none."""
        chain = [train]
        while (
            chain[-1] in waits and chain[-1] not in chain[:-1] and (name := waits[chain[-1]].train)
        ):
            chain.append(self._index[name])
        return chain

    def _raise_alarms(self, waits: dict[int, Refusal], chains: dict[int, list[int]]) -> None:
        journal, diversions = self.journal, self.ats.regulation.controls.diversions
        roots = (journal.root_of(AlarmCode.SERVICE_DIVERTED, d.section) for d in diversions)
        diverted = next(roots, None)
        codes = AlarmCode.TRAIN_STALLED, AlarmCode.DEADLOCK
        alarmed = {one.subject for one in journal.state.alarms.values() if one.code in codes}
        for train, working in enumerate(self.ats.state.workings):
            if not (alarmed or (working and (working.cause or diverted or train in waits))):
                continue
            unit, stalled = self.ats.units[train], False
            if working and train in waits:
                cause = alarm_behind(journal, waits.get(chains[train][-1]))
                cause = cause or diverted or self._stalled_ahead(chains[train])
                working.cause = cause or working.cause
                stalled = working.phase is Phase.RUNNING and unit.standing_s >= STALLED_S
                if stalled:
                    blocker = waits[train].blocker
                    journal.raise_alarm(AlarmCode.TRAIN_STALLED, unit.id, cause, blocker=blocker)
            elif working and (diverted or working.delay_s < EVERY_S):
                working.cause = diverted
            if unit.id in alarmed and not stalled:
                journal.clear_alarm(AlarmCode.TRAIN_STALLED, unit.id)
                if not (working and working.aside):
                    journal.clear_alarm(AlarmCode.DEADLOCK, unit.id)

    def _stalled_ahead(self, chain: list[int]) -> int | None:
        """The alarm of the foremost stalled train in a queue."""
        ahead = [] if chain[-1] in chain[:-1] else chain[:0:-1]
        roots = (self.journal.root_of(AlarmCode.TRAIN_STALLED, self.locks.names[t]) for t in ahead)
        return next(filter(None, roots), None)

    def _free(self, stuck: list[int], ring: list[int], waits: dict[int, Refusal]) -> None:
        """Lifts a turn on single track, or else sends one train aside: of the ring if it can."""
        if yielded := [waits[t].subject for t in ring if waits[t].blocker is Blocker.SINGLE_TRACK]:
            self.ats.router.turns.forget(self._index[yielded[0]])
            self.ats.interlocking.changed = True
            return

        def order(train: int) -> tuple[int, bool]:
            working = self._working(train)
            return working.asides + 2 * (train not in ring), not working.off_plan

        for train in sorted(stuck, key=order):
            if self._choose_another_berth(train, ring) or self._send_aside(
                train, [other for other in stuck if other != train], ring
            ):
                return

    def _choose_another_berth(self, train: int, ring: list[int]) -> bool:
        """For a train at the gate, whose shed is being left by one that needs the gate."""
        ats, working = self.ats, self._working(train)
        at_gate = working.phase is Phase.STANDING and not self.locks.claims[train].routed
        place = ats.atlas.graph.place_at.get(self.locks.paths[train].start)
        transfer = isinstance(place, Berth) and place.kind == "transfer"
        if not (train in ring and working.homeward and at_gate and transfer):
            return False
        ats.stabling.give_up_berths(train)
        ats.set_back(train)
        working.legs, working.homeward = [], False
        working.asides += 1
        ats.proceed(train)
        return True

    def _send_aside(self, train: int, others: list[int], ring: list[int]) -> bool:
        ats, locks, working = self.ats, self.locks, self._working(train)
        footing, graph = ats.standing.footing(train), ats.atlas.graph
        if footing is None or (working.legs and working.legs[0].in_depot) or working.homeward:
            return False
        held = {s for s, holders in enumerate(locks.holders) for t, _ in holders if t in others}
        held |= {section for section, taker in ats.router.state.taken.items() if taker in others}
        needed = {graph.section[footing.edge]}.union(
            *(ats.router.needs(t) for t in ring if t != train)
        )
        needed.update(*(kept for t, kept in ats.router.state.kept_clear.items() if t != train))
        needed |= ats.detours.diversions.shared
        finder = ats.detours.fleet.of_train[train].pathfinder
        refuges = {
            e: 0.0 for e in graph.edges if finder.can_stand(e) and graph.section[e] not in needed
        }
        found = ats.detours.ways.find(train, [refuges], avoid=held, footing=footing)
        if not found or not ats.break_off(train):
            return False
        rest = from_next_trip(working.legs)
        working.legs = [*legs_along(graph, footing.edge, found), *rest]
        working.aside, working.revise = len(working.legs) - len(rest), None
        working.asides += 1
        self.journal.raise_alarm(AlarmCode.DEADLOCK, locks.names[train])
        ats.proceed(train)
        return True

    def _working(self, train: int) -> Working:
        working = self.ats.state.workings[train]
        assert working is not None
        return working
