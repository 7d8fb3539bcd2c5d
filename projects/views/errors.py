"""Errors outside any view: a page for people, and the API's shape for programs."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from ubudget.engine import Problem


def refusal(problems: list[Problem], status: int) -> JsonResponse:
    return JsonResponse({"errors": [problem.as_dict() for problem in problems]}, status=status)


def error(request: HttpRequest, status: int, code: str, title: str, advice: str) -> HttpResponse:
    if request.path.startswith("/api/") or request.content_type == "application/json":
        return refusal([Problem(code, "", f"{title}. {advice}")], status)
    # Without the request, so that an error in the session or the database cannot strike again here.
    return HttpResponse(render_to_string("error.html", {"title": title, "advice": advice}), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = "If you reached this server by a new name, its administrator must give that as UBUDGET_URL."
    return error(request, 400, "invalid", "The request could not be understood", advice)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = str(exception) or "Ask an administrator for access."
    return error(request, 403, "permission_denied", "You may not do that", advice)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return error(
        request,
        403,
        "permission_denied",
        "The form has expired",
        "Go back, reload the page and send it again.",
    )


def locked_out(request: HttpRequest, response: object, credentials: object) -> HttpResponse:
    minutes = settings.AXES_COOLOFF_TIME.seconds // 60
    advice = f"Try again in {minutes} minutes, or ask an administrator for a password link."
    return error(request, 429, "too_often", "There were too many wrong passwords", advice)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = "It may have been deleted or used up, or be in a project that you are not a member of."
    return error(request, 404, "not_found", "There is nothing at this address", advice)


def server_error(request: HttpRequest) -> HttpResponse:
    return error(
        request, 500, "server_error", "Something went wrong on the server", "Its terminal has the details."
    )
