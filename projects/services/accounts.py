"""The first account, signing in, and API tokens."""

import unicodedata
from datetime import timedelta
from typing import Any

from django.contrib.auth.forms import BaseUserCreationForm
from django.contrib.auth.models import User
from django.core import signing
from django.db import transaction
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from knox.models import AuthToken

from projects.models import TokenLabel

SETUP_LINK_LIFE = timedelta(days=1)
TOKEN_DAYS, MOST_TOKEN_DAYS = 365, 3650
#: The backend that an account is signed in with after a one-time link.
BACKEND = "django.contrib.auth.backends.ModelBackend"
_SALT = "ubudget.setup"


def needs_setup() -> bool:
    return not User.objects.exists()


def setup_key() -> str:
    """Proof of having seen the server's terminal.

    It is signed, not stored, and works until an account exists.
    """
    return signing.TimestampSigner(salt=_SALT).sign("setup")


def check_setup_key(key: str) -> None:
    try:
        signing.TimestampSigner(salt=_SALT).unsign(key, max_age=SETUP_LINK_LIFE)
    except signing.BadSignature:
        raise Http404 from None
    if not needs_setup():
        raise Http404


@transaction.atomic
def create_administrator(*, key: str, form: "BaseUserCreationForm[User]") -> User:
    check_setup_key(key)
    form.instance.is_staff = form.instance.is_superuser = True
    return form.save()


def name_tried(request: HttpRequest, credentials: dict[str, str] | None = None) -> str:
    """As the sign-in form reads it, so that another spelling of a name gets no more tries."""
    name = (credentials or {}).get("username") or request.POST.get("username", "")
    return unicodedata.normalize("NFKC", name[:150].strip())[:150]


def tokens(user: User) -> Any:
    return AuthToken.objects.filter(user=user).select_related("label").order_by("-created")


@transaction.atomic
def create_token(*, user: User, name: str, days: int = TOKEN_DAYS, read_only: bool = False) -> str:
    """The token's text, which cannot be had again: only its hash is kept."""
    token, text = AuthToken.objects.create(user, expiry=timedelta(days=days))
    TokenLabel.objects.create(token=token, name=name, read_only=read_only)
    return str(text)


def revoke_token(*, user: User, key: str) -> None:
    get_object_or_404(AuthToken, user=user, token_key=key).delete()
