"""Rules for every request."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from backend.core.problems import PROBLEM_TYPE, problem

Handler = Callable[[HttpRequest], HttpResponse]

POLICY = (
    "default-src 'self'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def allow_inline_styles(response: HttpResponse) -> HttpResponse:
    response["Content-Security-Policy"] = f"{POLICY}; style-src 'self' 'unsafe-inline'"
    return response


def content_security_policy(handler: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = handler(request)
        response.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def refuse_nul(handler: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return problem(400, "The address holds a NUL character.")
        return handler(request)

    return middleware


def api_problems(handler: Handler) -> Handler:
    """Give the API's form to the errors that Django itself answers, such as 404, 405 and 500."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = handler(request)
        failed = response.status_code >= 400 and response.get("Content-Type") != PROBLEM_TYPE
        if not (failed and request.path.startswith("/api/")):
            return response
        detail = f"{request.method} {request.path}: {response.reason_phrase.lower()}."
        replacement = problem(response.status_code, detail)
        if "Allow" in response:
            replacement["Allow"] = response["Allow"]
        return replacement

    return middleware
