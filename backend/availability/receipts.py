"""Makes an upload safe to send again, when its sender cannot know whether it arrived."""

import hashlib
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Concatenate, ParamSpec

from django.db import connection, transaction
from django.db.models.functions import Now
from django.http import HttpResponse

from backend.accounts.auth import ApiRequest
from backend.availability.models import Receipt
from backend.live.desk import Envelope
from backend.live.models import Channel
from twin.errors import InputError

P = ParamSpec("P")
View = Callable[Concatenate[ApiRequest, P], HttpResponse]

HEADER = "Idempotency-Key"
KEPT = timedelta(days=1)


def once(view: View[P]) -> View[P]:
    """A form with a key that its user has sent before gets the first answer again.

    The receipt is committed with what the view stores. A request that fails leaves none.
    """

    @wraps(view)
    def guarded(request: ApiRequest, /, *arguments: P.args, **options: P.kwargs) -> HttpResponse:
        key = Envelope(Channel.REST, request.headers.get(HEADER)).key
        if key is None:
            return view(request, *arguments, **options)
        user, digest = request.auth.user, _digest(request)
        with transaction.atomic():
            _take_turns(f"{user.pk} {key}")
            if earlier := Receipt.objects.filter(user=user, key=key).first():
                return _answer_again(earlier, digest)
            response = view(request, *arguments, **options)
            Receipt.objects.create(
                user=user,
                key=key,
                digest=digest,
                status=response.status_code,
                body=response.content,
            )
        Receipt.objects.filter(created_at__lt=Now() - KEPT).delete()
        return response

    return guarded


def _take_turns(name: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [name])


def _answer_again(earlier: Receipt, digest: str) -> HttpResponse:
    if earlier.digest != digest:
        raise InputError.at(HEADER, "was used for another upload")
    return HttpResponse(bytes(earlier.body), status=earlier.status, content_type="application/json")


def _digest(request: ApiRequest) -> str:
    digest = hashlib.sha256(ascii((request.path, sorted(request.POST.lists()))).encode())
    for name in sorted(request.FILES):
        for file in request.FILES.getlist(name):
            for chunk in file.chunks():
                digest.update(chunk)
            file.seek(0)
    return digest.hexdigest()
