"""Errors outside any view: a page for people, and the API's shape for programs."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from ubudget.engine import Problem, limits


def refusal(problems: list[Problem], status: int) -> JsonResponse:
    return JsonResponse({"errors": [problem.as_dict() for problem in problems]}, status=status)


def _error(request: HttpRequest, status: int, code: str, title: str, advice: str) -> HttpResponse:
    if request.path.startswith("/api/") or request.content_type == "application/json":
        return refusal([Problem(code, "", f"{title}. {advice}")], status)
    # Without the request, so that an error in the session or the database cannot strike again here.
    return HttpResponse(render_to_string("error.html", {"title": title, "advice": advice}), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = (
        "If you reached this server by a new name, its administrator must add that to UBUDGET_ALLOWED_HOSTS."
    )
    return _error(request, 400, "invalid", "The request could not be understood", advice)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _error(
        request, 403, "permission_denied", "You may not do that", "Ask an administrator for access."
    )


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return _error(
        request,
        403,
        "permission_denied",
        "The form has expired",
        "Go back, reload the page and send it again.",
    )


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = "It may have been deleted or used up, or be in a project that you are not a member of."
    return _error(request, 404, "not_found", "There is nothing at this address", advice)


def server_error(request: HttpRequest) -> HttpResponse:
    return _error(
        request, 500, "server_error", "Something went wrong on the server", "Its terminal has the details."
    )


def refuse_large_requests(
    respond: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH") or "")
        if length.isdecimal() and (len(length) > 18 or int(length) > limits.REQUEST_BYTES):
            title = f"The request is larger than {limits.REQUEST_BYTES >> 20} MB"
            return _error(request, 413, "too_large", title, "Send less at once.")
        return respond(request)

    return middleware
