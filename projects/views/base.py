from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest

from projects.services.errors import Stale
from ubudget.engine import BudgetError

PAGE_SIZE = 25


class SignedIn(HttpRequest):
    """A request that the sign-in middleware has let through."""

    user: User


def page_of(request: HttpRequest, found: QuerySet[Any], parameter: str = "page") -> "Page[Any]":
    return Paginator(found, PAGE_SIZE).get_page(request.GET.get(parameter))


def typed(request: HttpRequest, name: str, longest: int = 2_000) -> str:
    return request.POST.get(name, "").replace("\0", "").replace("\r\n", "\n").strip()[:longest]


def seen_version(request: HttpRequest) -> list[int]:
    """The version of the measurement that the form was drawn from."""
    text = typed(request, "version", 18)
    return [int(text)] if text.isdecimal() else []


@contextmanager
def refusals_shown(request: HttpRequest) -> Iterator[None]:
    """A service's refusal ends the block, and is shown on the next page."""
    try:
        yield
    except BudgetError as error:
        for problem in error.problems[:3]:
            messages.error(request, problem.message)
    except Stale as error:
        messages.error(request, f"{error} Nothing was done. Look at it again first.")
