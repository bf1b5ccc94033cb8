"""The sign-in page."""

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.forms import AuthenticationForm
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from backend.accounts.credentials import redeem_link
from backend.accounts.models import User
from backend.accounts.throttle import address_is_locked


@never_cache
@sensitive_post_parameters("password")
@require_http_methods(["GET", "POST"])
def sign_in(request: HttpRequest) -> HttpResponse:
    user: User | None
    if request.method == "POST":
        if address_is_locked(request):
            return locked_out(request)
        form = AuthenticationForm(request, request.POST)
        if not form.is_valid():
            return _page(request, "credentials")
        user = form.get_user()
    elif "link" in request.GET:
        user = redeem_link(request.GET["link"])
        if user is None:
            return _page(request, "link")
    else:
        return _page(request, "")
    login(request, user, "django.contrib.auth.backends.ModelBackend")
    return HttpResponseRedirect(_next(request))


def admin_sign_in(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated and not request.user.is_staff:
        raise PermissionDenied
    return HttpResponseRedirect(f"/sign-in?{request.GET.urlencode()}")


def locked_out(request: HttpRequest, *_: object) -> HttpResponse:
    response = _page(request, "locked", status=429)
    response["Retry-After"] = settings.AXES_COOLOFF_TIME.seconds
    return response


def _page(request: HttpRequest, error: str, status: int = 200) -> HttpResponse:
    return render(request, "sign_in.html", {"error": error, "next": _next(request)}, status=status)


def _next(request: HttpRequest) -> str:
    target = request.POST.get("next") or request.GET.get("next", "")
    return target if url_has_allowed_host_and_scheme(target, request.get_host()) else "/"
