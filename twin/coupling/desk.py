"""The dispatcher's commands to couple, uncouple and rescue, and others given to coupled trains."""

from typing import assert_never

from msgspec.structs import replace

from twin.ats.pairs import PARTING, Pair
from twin.ats.working import DEPOT
from twin.commands import Blocker, Command, Refusal, day, doors, driving, emergency, traffic
from twin.commands.coupling import Couple, Formation, Rescue, Uncouple
from twin.coupling.berthing import permits_coupling
from twin.coupling.mechanical import Mechanical
from twin.coupling.virtual import Virtual
from twin.line.formations import COUPLER_GAP_M
from twin.line.model import Platform

# Given to either unit of a mechanical formation, these go to the one that drives it.
FOR_THE_WHOLE = (
    driving.Driving | traffic.Traffic | day.WakeTrain | day.SleepTrain | day.SetWorkState
    | day.WashTrain | day.ShuntTrain | day.SetCleaning | doors.MoveTrainDoors | doors.ClearTrain
    | emergency.EvacuateTrain
)  # fmt: skip
# These would take a train away from its coupling.
MOVES = traffic.SetDestination | traffic.AssignTrip | traffic.ReturnToPlan
IN_THE_DEPOT = day.SleepTrain | day.WashTrain | day.ShuntTrain


class CouplingDesk:
    def __init__(self, virtual: Virtual, mechanical: Mechanical) -> None:
        ats = self.ats = virtual.ats
        self.virtual, self.mechanical, self.stc, self.pairs = (
            virtual,
            mechanical,
            virtual.stc,
            ats.pairs,
        )
        self.trains, self.names, self.graph = (
            mechanical.orders.trains,
            virtual.steps.names,
            ats.atlas.graph,
        )

    def apply(self, command: Formation) -> Refusal | None:
        train = self.trains[command.train]
        match command:
            case Couple(leader=leader, how="virtual", platform=platform):
                return self._pair_up(self.trains[leader], train, platform)
            case Couple(leader=leader, platform=platform):
                if platform:
                    return Refusal(Blocker.NO_COUPLING_PLACE, platform)
                return self._join(self.trains[leader], train)
            case Uncouple(place=place):
                return self._part(train, place)
            case Rescue(casualty=casualty):
                return self._rescue(self.trains[casualty], train)
        assert_never(command)

    def addressed(self, command: Command) -> list[Command] | Refusal:
        """What a command to one of two coupled units comes to."""
        name = getattr(command, "train", None)
        if not (name and (pair := self.pairs.of(self.trains[name]))):
            return [command]
        leader, follower = (self.names[train] for train in pair.trains)
        busy = Refusal(Blocker.COUPLED, follower if name == leader else leader)
        if pair.how == "virtual":
            if isinstance(command, traffic.SetDestination) and pair.step == "coupled":
                return [replace(command, train=leader), replace(command, train=follower)]
            return busy if isinstance(command, IN_THE_DEPOT) else [command]
        joined = bool(self.ats.units[pair.follower].mate)
        settled = pair.step == "coupled" and not pair.rescue
        if not settled and isinstance(command, MOVES | IN_THE_DEPOT):
            return busy
        if isinstance(command, driving.ChangeMode) and (pair.step == "closing" or not joined):
            return busy
        if joined and isinstance(command, FOR_THE_WHOLE):
            return [replace(command, train=follower)]
        return [command]

    def _free(self, leader: int, follower: int) -> Refusal | None:
        for train in leader, follower:
            if pair := self.pairs.of(train):
                return Refusal(Blocker.COUPLED, self.names[pair.partner_of(train)])
        return Refusal(Blocker.NOT_BEHIND, self.names[leader]) if leader == follower else None

    def _unfit(self, train: int) -> Refusal | None:
        unit, cause = self.ats.units[train], self.virtual.handshake.unfit(train)
        if not unit.state.life.ready:
            return Refusal(Blocker.TRAIN_ASLEEP, unit.id)
        if cause == "mode":
            return Refusal(Blocker.MODE_NOT_PERMITTED, unit.state.mode)
        if cause == "fault":
            part = next(iter(self.ats.cabs[train].parts.diagnosed()), unit.id)
            return Refusal(Blocker.TRAIN_FAULT, part)
        blockers = {
            "centre": Blocker.NO_RADIO,
            "brake": Blocker.EMERGENCY_BRAKE,
            "incident": Blocker.TRAIN_EMERGENCY,
        }
        return Refusal(blockers[cause], unit.id) if cause else None

    def _pair_up(self, leader: int, follower: int, platform: str | None) -> Refusal | None:
        if refusal := self._free(leader, follower) or self._unfit(leader) or self._unfit(follower):
            return refusal
        pair = Pair("virtual", leader, follower, self.ats.journal.tick)
        not_behind = Refusal(Blocker.NOT_BEHIND, self.names[leader])
        if not any(self.ats.state.workings[train] for train in pair.trains) and not platform:
            if pair.trains not in self.ats.stabling.double_berths():
                return not_behind
            pair.where = "depot"
        elif platform:
            if not all(self.virtual.calls_at(train, platform) for train in pair.trains):
                return Refusal(Blocker.NOT_ON_TRIP, self.ats.platforms[platform].station)
            on_the_way = self.stc.rear_on(follower, leader) is not None
            behind = self.stc.next_ahead(follower) == leader
            if self.stc.rear_on(leader, follower) is not None or (on_the_way and not behind):
                return not_behind
            pair.where, pair.place = "platform", platform
        elif self.stc.next_ahead(follower) != leader or not self.ats.state.workings[leader]:
            return not_behind
        stop = pair.place or self.pairs.stop_of(leader) or ""
        if isinstance(self.graph.places.get(stop), Platform) and not self.pairs.fits(pair, stop):
            return Refusal(Blocker.TOO_LONG, stop)
        self.virtual.couple(pair)
        return None

    def _join(self, leader: int, follower: int) -> Refusal | None:
        if refusal := self._free(leader, follower):
            return refusal
        ats, working = self.ats, self.ats.state.workings[leader]
        place = self.mechanical.berthing.resting_at(leader) or (
            working.destination if working else None
        )
        if not place or not permits_coupling(self.graph, place):
            return Refusal(Blocker.NO_COUPLING_PLACE, place or self.names[leader])
        edges = [edge for edge in self.graph.place_edges(place) if not self.graph.onward[edge]]
        if not edges:  # it is the outer one of a double berth
            return Refusal(Blocker.NOT_BEHIND, self.names[leader])
        length_m = sum(ats.units[t].vehicle.length_m for t in (leader, follower)) + COUPLER_GAP_M
        if not self.graph.fits(edges[0], length_m):
            return Refusal(Blocker.TOO_LONG, place)
        for train in leader, follower:
            if not ats.lives[train].fit:
                return Refusal(Blocker.TRAIN_FAULT, self.names[train])
        if refusal := self._cannot_come(follower, place):
            return refusal
        self.mechanical.couple(Pair("mechanical", leader, follower, ats.journal.tick, place=place))
        return None

    def _cannot_come(self, train: int, place: str) -> Refusal | None:
        stabling, working = self.ats.stabling, self.ats.state.workings[train]
        if working and (
            working.homeward
            or working.wash
            or (working.destination == DEPOT and stabling.inside(train))
        ):
            return Refusal(Blocker.IN_DEPOT, self.names[train])
        if self.ats.units[train].state.mode != "FAM":
            return Refusal(Blocker.MODE_NOT_PERMITTED, self.ats.units[train].state.mode)
        berths = stabling.state.berths
        own = next((berth for berth, unit in berths.items() if unit == train), "")
        for outer in stabling.outer_of(place), stabling.outer_of(own) if own else None:
            if (other := berths.get(outer or "", train)) != train:
                return Refusal(Blocker.TRAIN_AHEAD, self.names[other], train=self.names[other])
        return None

    def _part(self, train: int, place: str | None) -> Refusal | None:
        pair = self.pairs.of(train)
        if not pair or pair.step == "broken":
            return Refusal(Blocker.NOT_COUPLED, self.names[train])
        parting = pair.step in PARTING and (pair.how == "mechanical" or pair.where == "moving")
        if parting or pair.step in ("self_test", "may_part", "part_ready"):
            return Refusal(Blocker.AWAITS_PARTNER, self.names[pair.partner_of(train)])
        if pair.how == "virtual":
            calls = all(self.virtual.calls_at(unit, place) for unit in pair.trains)
            if place and not (place in self.ats.platforms and calls):
                return Refusal(Blocker.NO_COUPLING_PLACE, place)
            self.virtual.part(pair, place if pair.step in ("coupled", "part_ordered") else None)
            return None
        if pair.refuge or (place and not permits_coupling(self.graph, place)):
            return Refusal(Blocker.NO_COUPLING_PLACE, place or self.names[train])
        return self.mechanical.part(pair, place)

    def _rescue(self, casualty: int, train: int) -> Refusal | None:
        ats, name, rescue = self.ats, self.names[casualty], self.mechanical.rescue
        if refusal := self._free(casualty, train) or self._unfit(train):
            return refusal
        working = ats.state.workings[casualty]
        if not working or working.homeward or (working.legs and working.legs[0].in_depot):
            return Refusal(Blocker.IN_DEPOT, name)
        if not rescue.stranded(casualty):
            return Refusal(Blocker.NOT_STRANDED, name)
        if not ats.units[casualty].standing:
            return Refusal(Blocker.TRAIN_MOVING, name)
        routes = self.stc.routes_over(train, casualty)
        own = ats.state.workings[train]
        if routes is None or self.stc.next_ahead(train) != casualty or not own or own.homeward:
            return Refusal(Blocker.NOT_BEHIND, name)
        push = rescue.plan(train, casualty, max(routes, ats.interlocking.claims[train].routed))
        if isinstance(push, Refusal):
            return push
        self.mechanical.couple(Pair("mechanical", casualty, train, ats.journal.tick, rescue=True))
        return None
