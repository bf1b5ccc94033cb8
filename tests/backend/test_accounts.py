from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from backend.accounts import credentials
from backend.accounts.models import SignInLink, Token, User
from tests.support.admin import edit
from twin.errors import InputError

PASSWORD = "a long beam hangs high"


@pytest.fixture
def wei(db):
    credentials.set_password("wei", "dispatcher", PASSWORD)
    return User.objects.get()


def sign_in(client, password, **more):
    return client.post("/sign-in", {"username": "wei", "password": password, **more})


def name_of(client):
    return client.get("/api/v1/me").json().get("name")


def test_a_link_signs_in_once(wei):
    link, first, second = credentials.new_link(wei), Client(), Client()

    assert first.get(link).url == "/"
    assert second.get(link).context["error"] == "link"
    assert (name_of(first), name_of(second)) == ("wei", None)


def test_an_old_link_has_expired(wei, client):
    link = credentials.new_link(wei)
    SignInLink.objects.update(created_at=F("created_at") - timedelta(hours=25))
    assert client.get(link).context["error"] == "link"


def test_a_new_user_has_no_password(db):
    assert not credentials.ensure_user("admin", "admin").has_usable_password()


def test_sign_in_and_out(wei, client):
    assert sign_in(client, "wrong").context["error"] == "credentials"
    assert sign_in(client, PASSWORD, next="/twins/other").url == "/twins/other"
    assert name_of(client) == "wei"
    assert client.post("/sign-out").url == "/sign-in"
    assert name_of(client) is None


def test_next_stays_on_this_site(wei, client):
    assert sign_in(client, PASSWORD, next="https://elsewhere.invalid/").url == "/"


def test_five_failures_lock_out_until_the_password_is_set(wei, client):
    for _ in range(5):
        sign_in(client, "wrong")

    locked = sign_in(client, PASSWORD)
    assert (locked.status_code, locked.context[-1]["error"]) == (429, "locked")

    credentials.set_password("wei", None, PASSWORD)
    assert sign_in(client, PASSWORD).status_code == 302


def test_an_address_that_tries_many_names_is_locked_out_for_a_while(wei, client):
    for number in range(30):
        page = sign_in(client, "wrong", username=f"user{number}")
        assert page.context["error"] == "credentials"

    locked = sign_in(client, PASSWORD)
    assert (locked.status_code, locked.context["error"]) == (429, "locked")
    assert sign_in(Client(REMOTE_ADDR="127.0.0.2"), PASSWORD).status_code == 302
    assert Client().get(credentials.new_link(wei)).status_code == 302

    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=15))
    assert sign_in(client, PASSWORD).status_code == 302


def test_one_persistent_colleague_does_not_lock_the_address(wei, client):
    for _ in range(35):
        sign_in(client, "wrong", username="lin")
    assert sign_in(client, PASSWORD).status_code == 302


@pytest.mark.parametrize("name", ["a\0b", "x" * 5000, ""])
def test_an_impossible_name_is_just_wrong(db, client, name):
    page = client.post("/sign-in", {"username": name, "password": "x"})
    assert page.context["error"] == "credentials"


def test_a_weak_password_creates_nobody(db):
    with pytest.raises(InputError, match="too short"):
        credentials.set_password("wei", "viewer", "abc")
    assert not User.objects.exists()


def test_a_token_is_stored_only_as_a_hash_and_has_its_own_role(wei):
    secret = credentials.new_token(wei, "viewer")

    assert secret[3:] not in str(Token.objects.values().get())
    assert credentials.token_caller(secret) == credentials.Caller(wei, "viewer")


def test_a_deactivated_user_loses_token_and_link(wei):
    secret, link = credentials.new_token(wei, "viewer"), credentials.new_link(wei)
    User.objects.update(is_active=False)

    assert credentials.token_caller(secret) is None
    assert Client().get(link).context["error"] == "link"


def test_a_change_of_role_revokes_the_old_tokens(wei, signed_in):
    secret = credentials.new_token(wei, "dispatcher")
    edit(signed_in("admin"), wei, role="viewer")
    assert credentials.token_caller(secret) is None


def test_a_bad_token_does_not_fall_back_to_the_session(signed_in):
    answer = signed_in("admin").get("/api/v1/me", headers={"Authorization": "Bearer wrong"})
    assert (answer.status_code, answer["WWW-Authenticate"]) == (401, "Bearer")


@pytest.mark.parametrize(
    ("role", "lines", "users"), [("admin", 200, 200), ("planner", 200, 403), ("viewer", 403, 403)]
)
def test_the_role_opens_the_admin(signed_in, role, lines, users):
    client = signed_in(role)
    pages = [client.get(f"/admin/{page}/", follow=True) for page in ("lines/line", "accounts/user")]
    assert [page.status_code for page in pages] == [lines, users]
