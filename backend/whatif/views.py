from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import NoReverseMatch, reverse

from backend.live.models import LiveTwin


def what_if(request: HttpRequest) -> HttpResponse:
    """`/what-if?twin=ID` is short for that twin's page."""
    query = request.GET.copy()
    try:
        page = reverse("what-if", args=[query.pop("twin", [LiveTwin.home()])[-1]])
    except NoReverseMatch:
        raise Http404 from None
    return redirect(f"{page}?{query.urlencode()}" if query else page)
