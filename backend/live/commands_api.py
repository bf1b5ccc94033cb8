"""Commands over REST: which there are, giving one, and the log."""

from typing import Annotated

from django.db.models import Q, QuerySet, TextField
from django.db.models.functions import Cast
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Struct
from ninja import Field, Header, Query, Router

from backend.accounts.auth import ApiRequest
from backend.core.openapi import answers, takes
from backend.core.paging import Period, listed
from backend.core.problems import PROBLEM_TYPE, json_response
from backend.live import desk, orders
from backend.live.answers import CommandEntry, answer_to, entry_of
from backend.live.api import UNKNOWN
from backend.live.models import Channel, CommandRecord, LiveTwin, Result
from twin.commands import Role

router = Router(tags=["twins"])
Key = Annotated[str | None, Header(alias="Idempotency-Key")]
Confirmation = Annotated[str | None, Header(alias="Confirmation")]


class CommandKind(Struct):
    """With `safety`, it takes two steps."""

    kind: str
    roles: list[Role]
    safety: bool


KINDS = [
    CommandKind(orders.kind_of(command), sorted(roles), command in orders.SAFETY_RELATED)
    for command, roles in orders.ROLES.items()
]


@router.get("/commands", openapi_extra=answers(list[CommandKind], {200: "Every kind"}))
def list_kinds(request: ApiRequest) -> HttpResponse:
    """The kinds of command, who may give each, and which take two steps."""
    return json_response(KINDS)


COMMAND = {
    200: "Applied",
    202: "Stored; a worker will apply it",
    403: "Not this role's",
    **UNKNOWN,
    409: "Refused by the twin, with `blocker` and `subject`; or a stale or wrong confirmation",
    422: "Not a valid command, or the key was used for another",
    429: "The user gives commands too fast; it was not stored",
}
_CONFIRM = {428: "Safety-related: repeat it within `expires_s`, with `confirmation` as its header"}
_WHO_MAY = "| Kind | Steps | Roles |\n| --- | --- | --- |\n" + "\n".join(
    f"| `{each.kind}` | {1 + each.safety} | {', '.join(each.roles)} |" for each in KINDS
)


@router.post(
    "/twins/{twin_id}/commands",
    description=f"Store a command, and wait for the twin's answer.\n\n{_WHO_MAY}",
    openapi_extra=answers(CommandEntry, COMMAND | _CONFIRM) | takes(orders.Order),
)
def give_command(
    request: ApiRequest, twin_id: str, key: Key = None, confirmation: Confirmation = None
) -> HttpResponse:
    return give(request, twin_id, orders.parse_order(request.body), key, confirmation)


def give(
    request: ApiRequest,
    twin_id: str,
    order: orders.Order,
    key: str | None,
    confirmation: str | None = None,
) -> HttpResponse:
    twin = get_object_or_404(LiveTwin.objects.select_related("run"), pk=twin_id)
    record = desk.submit(twin, request.auth, order, desk.Envelope(Channel.REST, key, confirmation))
    desk.await_answer(record)
    status, body = answer_to(record)
    return json_response(body, status, "application/json" if status < 300 else PROBLEM_TYPE)


class LogSearch(Period):
    q: str = Field("", max_length=200, description="Words that must all occur in the entry")
    user: str = ""
    kind: str = Field("", description="Kinds, separated by commas")
    exclude: str = Field("", description="Kinds to leave out, separated by commas")
    result: str = Field("", description="Results, separated by commas")
    safety: bool | None = None

    def matching(self, records: QuerySet[CommandRecord]) -> QuerySet[CommandRecord]:
        kinds = [each.kind for each in KINDS]
        if self.user:
            records = records.filter(user__username=self.user)
        if wanted := listed("kind", self.kind, kinds):
            records = records.filter(body__kind__in=wanted)
        if unwanted := listed("exclude", self.exclude, kinds):
            records = records.exclude(body__kind__in=unwanted)
        if results := listed("result", self.result, Result.values):
            records = records.filter(result__in=results)
        if self.safety is not None:
            records = records.filter(safety=self.safety)
        searched = records.alias(text=Cast("body", TextField()))
        for word in self.q.split():
            columns = "text", "user__username", "role", "result", "blocker", "subject", "train"
            places = [(f"{column}__icontains", word) for column in columns]
            searched = searched.filter(Q(*places, _connector=Q.OR))
        return searched


_LOG = answers(list[CommandEntry], {200: "Newest first", **UNKNOWN, 422: "A filter is not valid"})


@router.get("/twins/{twin_id}/commands", openapi_extra=_LOG)
def list_commands(request: ApiRequest, twin_id: str, search: Query[LogSearch]) -> HttpResponse:
    """The log: every command, also the forbidden, the unconfirmed and the refused."""
    twin = get_object_or_404(LiveTwin, pk=twin_id)
    desk.expire_unconfirmed(twin)
    records = search.matching(CommandRecord.objects.filter(twin=twin).select_related("user"))
    return json_response([entry_of(record) for record in search.of(records)])
