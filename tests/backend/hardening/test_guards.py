"""What keeps other sites out, and secrets in. test_stack.py has what needs the real server."""

import io
import re
import runpy
from datetime import timedelta

import pytest
from django.core import serializers
from django.core.management import call_command

from backend import settings as module
from backend import urls
from backend.accounts import credentials
from backend.accounts.auth import socket_pass
from backend.accounts.models import Share, SignInLink, Token
from backend.api import api
from twin.errors import InputError

TLS = {
    "BEAMTWIN_URL": "https://twin.example.org",
    "BEAMTWIN_ALLOWED_HOSTS": "twin.example.org",
    "BEAMTWIN_PROXIES": "127.0.0.1, 10.0.0.0/24",
}
OF_SECURITY = re.compile("SECURE|TLS|ALLOWED_HOSTS|TRUSTED|PUBLIC_URL")


@pytest.fixture
def configure(settings, monkeypatch):
    """Takes the security settings that these variables give."""

    def read(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        for name, value in runpy.run_path(module.__file__).items():
            if OF_SECURITY.search(name):
                setattr(settings, name, value)

    return read


def test_behind_tls_the_deployment_check_is_clean(configure, settings):
    configure(**TLS)
    settings.SECRET_KEY = credentials.digest_of("as long as a real one")
    settings.MIDDLEWARE, said = module.MIDDLEWARE, io.StringIO()

    call_command("check", "--deploy", "--tag=security", "--fail-level=WARNING", stdout=said)

    assert said.getvalue() == "System check identified no issues (1 silenced).\n"


def test_behind_tls_only_the_health_check_answers_in_the_clear(db, client, configure):
    configure(**TLS)
    public, local = {"Host": "twin.example.org"}, {"Host": "localhost"}

    page = client.get("/sign-in", secure=True, headers=public)

    assert page["Strict-Transport-Security"] == "max-age=31536000; includeSubDomains"
    assert page.cookies["csrftoken"]["secure"]
    assert client.get("/sign-in?a=1", headers=local).url == "https://twin.example.org/sign-in?a=1"
    assert client.get("/healthz", headers=local).status_code in (200, 503)


def test_without_a_trusted_proxy_nothing_is_redirected(db, client, configure):
    configure(**TLS | {"BEAMTWIN_PROXIES": ""})
    assert client.get("/sign-in", headers={"Host": "localhost"}).status_code == 200

    with pytest.raises(InputError, match="BEAMTWIN_PROXIES: 'proxy' does not appear"):
        configure(BEAMTWIN_PROXIES="proxy")


def test_behind_tls_a_socket_refuses_a_page_that_came_in_the_clear(db, configure):
    configure(**TLS)
    token = credentials.new_token(credentials.ensure_user("wei", "viewer"), "viewer")

    def opens(origin):
        headers = {"host": "twin.example.org", "origin": origin, "authorization": f"Bearer {token}"}
        return bool(
            socket_pass({"headers": [(k.encode(), v.encode()) for k, v in headers.items()]})
        )

    assert opens("https://twin.example.org")
    assert not opens("http://twin.example.org")
    assert not opens("https://other.example.org")


def test_every_write_by_cookie_needs_the_csrf_token(signed_in):
    browser = signed_in("admin", enforce_csrf_checks=True)
    writes = [
        (method.upper(), re.sub(r"\{\w+\}", "1", path))
        for path, operations in api.get_openapi_schema()["paths"].items()
        for method in operations.keys() - {"get"}
    ]
    forms = "/sign-in", "/sign-out", "/admin/accounts/user/add/", "/admin/logout/"

    assert len(writes) > 50
    for method, path in writes + [("POST", form) for form in forms]:
        answer = browser.generic(method, path, "{}", "application/json")
        assert (answer.status_code, "CSRF" in answer.text) == (403, True), (method, path)


def test_every_page_has_the_policy_and_needs_no_inline_script(runner, signed_in):
    browser = signed_in("admin")
    routes = [str(each.pattern) for each in urls.urlpatterns]
    pages = ["/" + route.replace("<slug:twin_id>", "demo") for route in routes]

    for path in (*pages, "/api/v1/docs", "/admin/accounts/user/add/", "/nothing"):
        page = browser.get(path)
        rules = set(page["Content-Security-Policy"].split("; "))
        assert {"default-src 'self'", "frame-ancestors 'none'", "base-uri 'none'"} <= rules, path
        assert {rule for rule in rules if "unsafe" in rule} <= {"style-src 'self' 'unsafe-inline'"}
        for script in re.findall(r"<script[^>]*>", page.text):
            assert re.search(r'src="/|type="application/json"', script), (path, script)


def test_the_database_holds_no_token_and_no_link(db):
    user = credentials.ensure_user("wei", "dispatcher")
    secrets = (
        credentials.new_token(user, "dispatcher"),
        credentials.new_link(user).partition("link=")[2],
        credentials.new_share(user, "demo", "Guests", timedelta(hours=1))[1],
    )

    for model, secret in zip((Token, SignInLink, Share), secrets, strict=True):
        stored = serializers.serialize("json", model.objects.all())
        assert credentials.digest_of(secret) in stored
        assert secret[-20:] not in stored
