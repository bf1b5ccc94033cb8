from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe


@never_cache
@require_safe
def watch(request: HttpRequest) -> HttpResponse:
    """The guest's page. It is the same for every link, whose secret stays in the fragment."""
    response = render(request, "page.html", {"bundle": "watch"})
    response["Referrer-Policy"] = "no-referrer"
    response["X-Robots-Tag"] = "noindex"
    return response
