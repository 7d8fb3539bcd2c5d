from typing import Any

from django.contrib.auth.models import User
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest

PAGE_SIZE = 25


class SignedIn(HttpRequest):
    """A request that the sign-in middleware has let through."""

    user: User


def page_of(request: HttpRequest, found: QuerySet[Any], parameter: str = "page") -> "Page[Any]":
    return Paginator(found, PAGE_SIZE).get_page(request.GET.get(parameter))
