"""Checks a drill's conditions and commands before it runs, and keeps them ready to be read."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from twin.scenario.mistakes import Mistake
from twin.scenario.model import Text
from twin.scenario.script import Script
from twin.training.model import Drill, Pattern, Rule
from twin.training.patterns import options

_NAMED = re.compile(r"\{([A-Za-z_]\w*)\}", re.ASCII)


def with_names(caption: Text, names: Mapping[str, Any]) -> Text:
    """`{train}` becomes that train's id."""
    en, zh = (_NAMED.sub(lambda m: str(names.get(m[1], m[0])), t) for t in (caption.en, caption.zh))
    return Text(en, zh)


class DrillScript(Script):
    """Rules and responses may use the site's roles, and all that the steps have named."""

    def __init__(self, drill: Drill) -> None:
        super().__init__(drill.case)
        for step in drill.case.steps:
            for name in _NAMED.findall(step.caption.en + step.caption.zh):
                self.check_condition(f"step {step.number}", "caption", name)
        kinds: dict[str, tuple[Rule, ...]] = {
            "required": drill.required,
            "forbidden": drill.forbidden,
        }
        for kind, rules in kinds.items():
            for number, rule in enumerate(rules, 1):
                self._patterns(f"{kind} {number}", rule.do)
        for number, ban in enumerate(drill.forbidden, 1):
            self.check_condition(f"forbidden {number}", "when", ban.when)
        for number, pattern in enumerate(drill.allowed, 1):
            self._patterns(f"allowed {number}", [pattern])
        for number, response in enumerate(drill.responses, 1):
            for count, act in enumerate(response.acts, 1):
                place = f"response {number}, act {count}"
                self.check_condition(place, "when", act.when)
                for do in act.do:
                    self.check_command(place, do)
        self.problems = list(dict.fromkeys(self.problems))

    def _patterns(self, place: str, patterns: Iterable[Pattern]) -> None:
        for pattern in patterns:
            kind = {"kind": pattern.get("kind")}
            self.check_command(place, kind, whole=False)
            for name in sorted(pattern.keys() - kind.keys()):
                if pattern[name] == []:
                    empty = Mistake("is an empty list, which nothing matches", "是空列表，无法匹配")
                    self.problems.append(empty.at(place, f"do.{name}"))
                for option in options(pattern[name]):
                    self.check_command(place, kind | {name: option}, whole=False)
