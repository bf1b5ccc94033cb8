"""Goes through a command log, and marks each action against the drill's rules."""

from collections.abc import Iterable

from twin.training.model import STAFF, Drill, Forbidden, Pattern, Required
from twin.training.outcome import Logged, MarkedAction, Marks, Verdict
from twin.training.patterns import CAUSES, REPAIRS, is_harmless, matches

SLACK_S = 1.0  # the script looks once a second, so a trainee may see a cue this much sooner
LATE_SHARE = 0.5
EXCUSED_PER_INJECTION = 8


class Examiner:
    """`done` has the action that carried out each required one, and `denied` a wrong role's try."""

    def __init__(self, drill: Drill, marks: Marks) -> None:
        self.drill, self.marks = drill, marks
        self.done: dict[str, MarkedAction] = {}
        self.denied: dict[str, MarkedAction] = {}
        self.injected = False
        self._excuses = 0

    def mark(self, logged: Logged) -> MarkedAction:
        """Call it in the log's order."""
        if self.marks.ended_t is not None and logged.t > self.marks.ended_t:
            return MarkedAction(logged, "after_end")
        if logged.role in STAFF:
            if logged.answer == "applied" and not is_harmless(logged.command["kind"]):
                self.injected = True
                self._excuses += EXCUSED_PER_INJECTION
            return MarkedAction(logged, "instructor")
        for ban in self.drill.forbidden:
            if self._is(ban.do, logged) and self._banned(ban, logged.t):
                return self._forbidden(ban, logged)
        meant = self._meant(logged)
        for rule in meant:
            if self._is_open(rule) and self._is_due(rule, logged.t):
                return self._in_turn(rule, logged)
        return self._out_of_turn(meant, logged)

    def due_t(self, rule: Required) -> float | None:
        """When its cue had come, and the actions before it were done."""
        cue_t = self.marks.cues.get(rule.cue) if rule.cue else self.marks.began_t
        if cue_t is None or not all(name in self.done for name in rule.after):
            return None
        return max([cue_t, *(self.done[name].logged.t for name in rule.after)])

    def _is(self, patterns: Iterable[Pattern], logged: Logged) -> bool:
        return matches(patterns, logged.command, self.marks.values)

    def _meant(self, logged: Logged) -> list[Required]:
        """Those of the user's own role come first."""
        meant = (rule for rule in self.drill.required if self._is(rule.do, logged))
        return sorted(meant, key=lambda rule: logged.role not in rule.roles)

    def _has_come(self, cue: str | None, t: float, slack_s: float = SLACK_S) -> bool:
        return cue is None or (cue in self.marks.cues and t >= self.marks.cues[cue] - slack_s)

    def _is_open(self, rule: Required) -> bool:
        """The right role may still do what the wrong one has done."""
        return rule.id not in self.done or self.done[rule.id].verdict == "wrong_role"

    def _is_due(self, rule: Required, t: float) -> bool:
        return self._has_come(rule.cue, t) and all(name in self.done for name in rule.after)

    def _banned(self, ban: Forbidden, t: float) -> bool:
        if ban.before and (ban.before in self.done or self._has_come(ban.before, t)):
            return False
        spans = self.marks.spans.get(ban.id, ())
        holds = any(span.from_t <= t and (span.to_t is None or t < span.to_t) for span in spans)
        return self._has_come(ban.cue, t, slack_s=0) and (holds or ban.when is None)

    def _forbidden(self, ban: Forbidden, logged: Logged) -> MarkedAction:
        """If it is also a required action, that has now been done before its time."""
        open_rules = (rule for rule in self._meant(logged) if rule.id not in self.done)
        if logged.answer == "applied" and (rule := next(open_rules, None)):
            self.done[rule.id] = MarkedAction(logged, self._haste(rule, logged), rule.id)
        return MarkedAction(logged, "forbidden", ban.id, -ban.penalty)

    def _haste(self, rule: Required, logged: Logged) -> Verdict:
        return "out_of_order" if self._has_come(rule.cue, logged.t) else "early"

    def _in_turn(self, rule: Required, logged: Logged) -> MarkedAction:
        applied = logged.answer == "applied"
        if logged.role not in rule.roles:
            marked = MarkedAction(logged, "wrong_role", rule.id)
            (self.done if applied else self.denied).setdefault(rule.id, marked)
            return marked
        if not applied:
            return MarkedAction(logged, "refused", rule.id)
        taken_s = logged.t - (self.due_t(rule) or 0)
        if rule.within_s is not None and taken_s > rule.within_s:
            self.done[rule.id] = MarkedAction(logged, "late", rule.id, rule.points * LATE_SHARE)
        else:
            self.done[rule.id] = MarkedAction(logged, "met", rule.id, rule.points)
        return self.done[rule.id]

    def _out_of_turn(self, meant: list[Required], logged: Logged) -> MarkedAction:
        kind, applied = logged.command["kind"], logged.answer == "applied"
        if repeated := next((rule for rule in meant if rule.id in self.done), None):
            return MarkedAction(logged, "repeated", repeated.id)
        if is_harmless(kind) or (not meant and self._is(self.drill.allowed, logged)):
            return MarkedAction(logged, "neutral")
        if self._excuses and kind not in CAUSES - REPAIRS:
            self._excuses -= 1
            return MarkedAction(logged, "excused")
        slip = -self.drill.slip_penalty
        if not meant:
            verdict: Verdict = "tampering" if kind in CAUSES and applied else "needless"
            return MarkedAction(logged, verdict, None, slip)
        rule = meant[0]
        marked = MarkedAction(logged, self._haste(rule, logged), rule.id, 0 if applied else slip)
        if applied:
            self.done[rule.id] = marked
        return marked
