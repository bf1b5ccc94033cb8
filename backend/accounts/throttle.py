"""Limits the guesses of one address over all user names. django-axes limits those at each name."""

from axes.helpers import get_client_ip_address
from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Sum
from django.db.models.functions import Least
from django.http import HttpRequest
from django.utils import timezone

MAX_FAILURES_PER_ADDRESS = 30  # a control room shares an address, so one name's limit is too low


def address_is_locked(request: HttpRequest) -> bool:
    recent = AccessAttempt.objects.filter(
        ip_address=get_client_ip_address(request),
        attempt_time__gt=timezone.now() - settings.AXES_COOLOFF_TIME,
    )
    guesses = Least("failures_since_start", settings.AXES_FAILURE_LIMIT)  # later ones try nothing
    return bool(recent.aggregate(sum=Sum(guesses, default=0))["sum"] >= MAX_FAILURES_PER_ADDRESS)
