"""Schemathesis against a stack of the caller's own, as an admin and mostly with real ids."""

import random
import re
import time
from collections import Counter
from contextlib import suppress

import requests
import schemathesis
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from tests.support.drill_files import SMALL
from tests.support.fuzz.examples import for_examples
from tests.support.marked import Furnisher

HANG_S = 60
REAL_SHARE = 0.85
CHECKS = [
    checks.status_code_conformance,  # no route lists 500
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@schemathesis.serializer("application/x-protobuf")
def _as_it_is(context, value):
    return value if isinstance(value, bytes) else str(getattr(value, "data", value)).encode()


def _tuple_as_list(schema):
    """Schemathesis 4.32 turns an answer's `prefixItems` into a form that its validator refuses."""
    if "prefixItems" in schema:
        schema["items"] = {"anyOf": schema.pop("prefixItems")}
    return schema


class ApiFuzzer(Furnisher):
    def __init__(self, stack, seed):
        super().__init__(stack)
        self.stack, self.seed, self.random = stack, seed, random.Random(seed)
        self.statuses, self.failures, self.succeeded = Counter(), {}, set()
        described = self.session.get(f"{self.url}/openapi.json").json(object_hook=_tuple_as_list)
        self.schema = schemathesis.openapi.from_dict(described)
        stack.state()
        self.add_texts()
        line, ids = self.get(f"{self.twin}/line"), self.ids
        ids |= {"comparison": ids["revisions"], "gtfs-rt": "trip-updates", "options": 0}
        kinds = "train", "platform", "station", "signal", "switch", "cell"
        self.arguments = {
            **{kind: line[kind + ("es" if kind == "switch" else "s")][0]["id"] for kind in kinds},
            **dict.fromkeys(("timetable", "draft", "copy_of"), ids["timetables"]),
            **{name: ids[f"{name}s"] for name in ("line", "revision", "demand", "drill")},
            "asset": ids["assets"],
            "t": stack.state()["t"],
        }

    def add_jobs(self):
        """One of each, for the routes that read them. This keeps the workers busy."""
        twin, line, draft = self.twin, f"/lines/{self.ids['lines']}", self.ids["timetables"]
        self.add(f"{twin}/acceptance/runs", {"tests": [self.ids["tests"]]})
        self.add(f"/timetables/{draft}/rehearsals")
        self.add(f"{twin}/origins", {"moment": None})
        self.add(f"{twin}/comparisons", {"options": [{"name": "Same"}], "seconds": 300})
        self.add(f"{twin}/drill-rehearsals", {"text": SMALL})
        self.add(f"{line}/energy-optimisations", {"timetable": draft})
        goal = {"goal": {"kind": "surge"}, "timetable": draft, "demand": self.ids["demands"]}
        self.add(f"{line}/proposals", goal)
        self.add(f"{twin}/forks", {"paused": True}, under="sandboxes")
        self.add("/shadows", {"id": "real", "line": self.ids["lines"]})
        self.stack.token("trainee", "dispatcher")
        self.stack.token("fitter", "maintainer")
        seats = [{"user": "trainee", "roles": ["dispatcher"]}]
        self.add(f"{twin}/training/sessions", {"drill": self.ids["drills"], "seats": seats})
        self.add(f"{twin}/maintenance/handovers", {"to": "fitter"})

    def operations(self):
        """Writes come first, so that the reads meet what they stored, and deletions last."""
        found = [result.ok() for result in self.schema.get_all_operations()]
        turns = {"get": 1, "delete": 2}
        return sorted(found, key=lambda each: (turns.get(each.method, 0), -len(each.path)))

    def exercise(self, operation, examples):
        """So many valid requests, and as many invalid ones."""
        for mode in GenerationMode:
            with suppress(Unsatisfiable):  # nothing can be wrong with it
                for_examples(operation.as_strategy(mode), examples, self.seed, self._send)

    def _send(self, case):
        for collection, name in re.findall(r"([\w-]+)/\{(\w+)\}", case.path):
            if self.random.random() < REAL_SHARE:
                case.path_parameters[name] = self.ids.get(collection, 1)
        case.query, case.body = self._real(case.query), self._real(case.body)
        case.headers.pop("Authorization", None)
        case.cookies, label, started = {}, case.operation.label, time.monotonic()
        try:
            answer = case.call(self.stack.url, self.session, timeout=HANG_S, allow_redirects=False)
            self.statuses[answer.status_code] += 1
            if answer.status_code < 300:
                self.succeeded.add(label)
            case.validate_response(answer, checks=CHECKS)
        except (requests.exceptions.InvalidHeader, UnicodeEncodeError):
            return  # the client will not send it
        except (FailureGroup, requests.RequestException) as error:
            causes = [str(each)[:400] for each in getattr(error, "exceptions", [error])]
            sent = f"{case.path_parameters} {case.query} {case.body!r}"[:600]
            self.failures.setdefault(
                label, f"{causes} in {time.monotonic() - started:.0f} s: {sent}"
            )

    def _real(self, value, name=None):
        if isinstance(value, dict):
            return {key: self._real(part, key) for key, part in value.items()}
        if isinstance(value, list):
            return [self._real(part) for part in value]
        real = value is not None and name in self.arguments and self.random.random() < REAL_SHARE
        return self.arguments[name] if real else value
