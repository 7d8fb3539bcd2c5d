"""What every request goes through."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from projects.services import history
from ubudget.engine import limits

from .errors import error

Respond = Callable[[HttpRequest], HttpResponse]
_ROUTES = {"api": "API", "admin": "admin"}


def refuse_large_requests(respond: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH") or "")
        if length.isdecimal() and (len(length) > 18 or int(length) > limits.REQUEST_BYTES):
            title = f"The request is larger than {limits.REQUEST_BYTES >> 20} MB"
            return error(request, 413, "too_large", title, "Send less at once.")
        return respond(request)

    return middleware


def note_the_route(respond: Respond) -> Respond:
    """For the history."""

    def middleware(request: HttpRequest) -> HttpResponse:
        before = history.route.set(_ROUTES.get(request.path_info.strip("/").partition("/")[0], "browser"))
        try:
            return respond(request)
        finally:
            history.route.reset(before)

    return middleware
