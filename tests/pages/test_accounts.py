import re

import pytest
from django.contrib.auth.models import User
from knox.models import AuthToken

from projects.services import accounts
from tests.conftest import PASSWORD

NEW = {"username": "first", "password1": PASSWORD, "password2": PASSWORD}


def test_the_setup_link_makes_the_administrator_once(client, db):
    link = f"/setup/{accounts.setup_key()}/"
    assert client.post(link, NEW, follow=True).context["user"].is_superuser
    assert client.post(link, NEW | {"username": "second"}).status_code == 404
    assert User.objects.count() == 1


@pytest.mark.parametrize("key", ["setup", "setup:1:forged"])
def test_no_other_link_does(client, db, key):
    assert client.post(f"/setup/{key}/", NEW).status_code == 404


def test_a_weak_password_is_refused(client, db):
    reply = client.post(f"/setup/{accounts.setup_key()}/", NEW | {"password1": "12345", "password2": "12345"})
    assert "too short" in reply.text and not User.objects.exists()


def test_a_token_is_shown_once_works_and_can_be_revoked(site, client):
    token = re.search(
        r'class="token">(\w+)<', site.post("/accounts/tokens/", {"name": "Logger", "days": 30}).text
    )[1]
    page = site.get("/accounts/tokens/").text
    assert "Logger" in page and token not in page and token not in str(AuthToken.objects.values().get())

    def status():
        return (
            type(client)().get("/api/v1/projects/", headers={"Authorization": f"Bearer {token}"}).status_code
        )

    assert status() == 200
    site.post(re.search(r'action="([^"]*revoke/)"', page)[1])
    assert status() == 401


def test_nobody_revokes_anothers_token(site, outsider):
    accounts.create_token(user=outsider, name="Theirs")
    assert site.post(f"/accounts/tokens/{AuthToken.objects.get().token_key}/revoke/").status_code == 404


def test_health(client, db):
    assert client.get("/healthz").json() == {"status": "ok"}
