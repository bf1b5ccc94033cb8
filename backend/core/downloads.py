"""Answers that a browser saves, or keeps in its cache."""

from django.http import HttpRequest, HttpResponse
from django.utils.cache import get_conditional_response, set_response_etag
from django.utils.http import content_disposition_header


def download(content: str | bytes, name: str, media_type: str) -> HttpResponse:
    """Only letters, digits and `._-` of the name reach the header."""
    name = "".join(letter if letter.isalnum() or letter in "._-" else "_" for letter in name)
    if isinstance(content, str):
        media_type += "; charset=utf-8"
    headers = {"Content-Disposition": content_disposition_header(True, name.lstrip("."))}
    return HttpResponse(content, content_type=media_type, headers=headers)


def unless_cached(request: HttpRequest, response: HttpResponse) -> HttpResponse:
    """The response with an ETag, or 304 if the caller has it."""
    set_response_etag(response)
    return get_conditional_response(request, response["ETag"], response=response) or response
