"""The REST API: every app's routes under one reference, one sign-in and one form of error."""

from importlib.metadata import version
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from ninja import NinjaAPI, Swagger
from ninja.errors import AuthenticationError, HttpError, ValidationError
from ninja.openapi.schema import OpenAPISchema

from backend.acceptance.runs_api import router as acceptance_runs
from backend.acceptance.tests_api import router as acceptance_tests
from backend.accounts.api import router as accounts
from backend.accounts.auth import BearerAuth, PageAuth
from backend.assets.api import router as assets
from backend.availability.api import router as availability
from backend.core import openapi
from backend.core.jobs import Full
from backend.core.middleware import allow_inline_styles
from backend.core.problems import Stale, not_signed_in, problem
from backend.demand.demands_api import router as demands
from backend.demand.proposals_api import router as proposals
from backend.demand.twins_api import router as demand_in_force
from backend.drills.api import router as drills
from backend.drills.rehearsals_api import router as drill_rehearsals
from backend.energy.api import router as energy
from backend.foresight.api import router as foresight
from backend.history.api import router as history
from backend.lines.api import router as lines
from backend.live.api import router as live
from backend.live.commands_api import router as commands
from backend.live.plan_api import router as live_plan
from backend.live.twins_api import router as twins
from backend.maintenance.api import routers as maintenance
from backend.monitoring.api import router as monitoring
from backend.plans.api import routers as plans
from backend.radio.api import router as radio
from backend.radio.measured_api import router as measured
from backend.replay.api import router as recordings
from backend.replay.incidents_api import router as incidents
from backend.sandboxes.api import router as sandboxes
from backend.shadow.api import router as shadows
from backend.sharing.access import LinkAuth
from backend.sharing.links_api import router as links
from backend.sharing.tours_api import router as tours
from backend.sweeps.api import router as sweeps
from backend.training.results_api import router as drill_results
from backend.training.sessions_api import router as drill_sessions
from backend.whatif.comparisons_api import router as comparisons
from backend.whatif.forks_api import router as forks
from twin.errors import InputError, Problem

NO_FILE = "is missing; send it as a multipart form field, under a file name in UTF-8"


class Api(NinjaAPI):
    def get_openapi_schema(self, **options: Any) -> OpenAPISchema:
        schema = super().get_openapi_schema(**options)
        for operations in schema["paths"].values():
            for operation in operations.values():
                openapi.add_common_refusals(operation)
        schema["components"]["schemas"].update(openapi.components)
        return schema


class Reference(Swagger):
    def render_page(self, request: HttpRequest, api: NinjaAPI, **options: Any) -> HttpResponse:
        return allow_inline_styles(super().render_page(request, api, **options))


api = Api(
    title="Beamtwin",
    version=version("beamtwin"),
    description="Send `Authorization: Bearer TOKEN`; `beamtwin token` makes one.",
    auth=[BearerAuth(), LinkAuth(), PageAuth()],
    docs=Reference(settings={"validatorUrl": None}),
)
_OF_TWINS = live, commands, live_plan, history, radio, measured, sandboxes, links, tours
for router in (accounts, lines, *plans, *_OF_TWINS, acceptance_tests, acceptance_runs):
    api.add_router("", router)
for router in demands, demand_in_force, proposals, energy, assets, *maintenance:
    api.add_router("", router)
for router in (recordings, incidents, forks, comparisons, foresight, shadows, availability):
    api.add_router("", router)
for router in drills, drill_rehearsals, drill_sessions, drill_results, monitoring, twins, sweeps:
    api.add_router("", router)


def _not_signed_in(request: HttpRequest, error: Any) -> HttpResponse:
    return not_signed_in()


def _bad_input(request: HttpRequest, error: Any) -> HttpResponse:
    return problem(422, str(error), problems=error.problems)


def _bad_parameters(request: HttpRequest, error: Any) -> HttpResponse:
    found = [
        Problem(str(each["loc"][-1]), NO_FILE if each["loc"][0] == "file" else each["msg"])
        for each in error.errors
    ]
    return _bad_input(request, InputError(found))


def _stale(request: HttpRequest, error: Any) -> HttpResponse:
    return problem(409, str(error), version=error.version, by=error.by, trips=error.trips)


def _full(request: HttpRequest, error: Any) -> HttpResponse:
    response = problem(429, str(error), retry_after_s=error.retry_after_s)
    response["Retry-After"] = error.retry_after_s
    return response


def _http_error(request: HttpRequest, error: Any) -> HttpResponse:
    return problem(404 if isinstance(error, Http404) else error.status_code, str(error))


api.add_exception_handler(AuthenticationError, _not_signed_in)
api.add_exception_handler(InputError, _bad_input)
api.add_exception_handler(ValidationError, _bad_parameters)
api.add_exception_handler(Stale, _stale)
api.add_exception_handler(Full, _full)
api.add_exception_handler(HttpError, _http_error)
api.add_exception_handler(Http404, _http_error)
