"""Makes and checks users, API tokens, one-time links and passwords."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import timedelta

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from backend.accounts.models import Share, SignInLink, Token, User
from twin.commands import Role
from twin.errors import InputError, Problem

LINK_LIFETIME = timedelta(hours=24)
SHARE_PREFIX = "bs_"


@dataclass(frozen=True)
class Caller:
    """Who is asking. A session has its user's role; a token has its own."""

    user: User
    role: Role


def ensure_user(name: str, role: Role) -> User:
    """The user of this name. A new one gets `role`, and no password."""
    name = User.normalize_username(name)
    try:
        User._meta.get_field("username").clean(name, None)
    except ValidationError as error:
        raise InputError.at(f"user {name!r}", " ".join(error.messages)) from None
    defaults = {"role": role, "password": make_password(None)}
    return User.objects.get_or_create(username=name, defaults=defaults)[0]


def user_with_role(name: str, role: Role | None) -> User:
    """With a role, the user is created if need be; the role of an existing one is never changed."""
    if role:
        user = ensure_user(name, role)
    elif found := User.objects.filter(username=User.normalize_username(name)).first():
        user = found
    else:
        raise InputError.at(f"user {name!r}", "does not exist; give --role to create it")
    if role and user.role != role:
        raise InputError.at(f"user {name!r}", f"has the role {user.role}; change it in the admin")
    return user


def new_token(user: User, role: Role) -> str:
    secret = _new_secret(user, "bt_")
    Token.objects.create(user=user, role=role, digest=digest_of(secret))
    return secret


def token_caller(secret: str) -> Caller | None:
    tokens = Token.objects.select_related("user")
    token = tokens.filter(digest=digest_of(secret), user__is_active=True).first()
    return Caller(token.user, Role(token.role)) if token else None


def new_share(user: User, twin_id: str, name: str, lifetime: timedelta) -> tuple[Share, str]:
    secret, expires_at = _new_secret(user, SHARE_PREFIX), timezone.now() + lifetime
    share = Share.objects.create(
        user=user, digest=digest_of(secret), twin_id=twin_id, name=name, expires_at=expires_at
    )
    return share, secret


def share_with(secret: str) -> Share | None:
    if not secret.startswith(SHARE_PREFIX):
        return None
    return Share.valid().filter(digest=digest_of(secret)).first()


def new_link(user: User) -> str:
    secret = _new_secret(user)
    SignInLink.objects.create(user=user, digest=digest_of(secret))
    return f"{settings.PUBLIC_URL}/sign-in?link={secret}"


def redeem_link(secret: str) -> User | None:
    """Use a link up. Of two that race, only the one that deletes it wins."""
    SignInLink.objects.filter(created_at__lt=timezone.now() - LINK_LIFETIME).delete()
    links = SignInLink.objects.select_related("user")
    link = links.filter(digest=digest_of(secret), user__is_active=True).first()
    return link.user if link and link.delete()[0] else None


@transaction.atomic
def set_password(name: str, role: Role | None, password: str) -> None:
    if not password.isprintable():
        raise InputError.at("password", "has characters that cannot be typed; give it as UTF-8")
    user = user_with_role(name, role)
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise InputError(Problem("password", cause) for cause in error.messages) from None
    user.set_password(password)
    user.save()
    lift_lockout(username=user.username)


def _new_secret(user: User, prefix: str = "") -> str:
    if not user.is_active:
        raise InputError.at(f"user {user.username!r}", "is deactivated")
    return prefix + secrets.token_urlsafe(32)


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
