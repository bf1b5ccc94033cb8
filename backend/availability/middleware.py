"""Plain answers while the database is away, or its disk is full."""

import logging
import re

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from psycopg.errors import DiskFull

from backend.availability import disk
from backend.core.problems import problem

# The reserve is there for these: the line can still be watched and worked, and room be made.
_VITAL = re.compile(r"/sign-(in|out)|/api/v1/twins/[^/]+/(commands|switchover|reports.*)")
FULL = "The server's disk is full, so nothing was stored. Ask its administrator to make room."

log = logging.getLogger(__name__)


class Outages(MiddlewareMixin):
    def process_view(self, request: HttpRequest, *_: object) -> HttpResponse | None:
        writes = request.method in ("POST", "PUT", "PATCH") and not _VITAL.fullmatch(request.path)
        return problem(507, FULL) if writes and disk.level() == "full" else None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, OperationalError | InterfaceError):
            return None
        log.warning("The database failed a request: %s", error)
        if isinstance(error.__cause__, DiskFull):
            return problem(507, FULL)
        response = problem(503, disk.explained("The database does not answer."))
        response["Retry-After"] = "1"
        return response
