"""`/metrics`, for Prometheus."""

from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from backend.accounts.auth import BearerAuth, PageAuth
from backend.core.problems import not_signed_in
from backend.monitoring.scrape import Installation


@require_safe
@never_cache
@gzip_page
def metrics(request: HttpRequest) -> HttpResponse:
    if not (BearerAuth()(request) or PageAuth()(request)):
        return not_signed_in()
    return HttpResponse(generate_latest(Installation()), content_type=CONTENT_TYPE_PLAIN_0_0_4)
