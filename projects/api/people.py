"""Projects' members, and the laboratory's accounts."""

from typing import Any

import django_filters
from django.contrib.auth.models import User
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from projects.models import Membership, Role
from projects.services import members, people

from .base import Routes, id_filter
from .protocol import validated
from .serializers import KnownKeys, OwnProject


class MemberFilter(django_filters.FilterSet):  # type: ignore[misc]
    project = id_filter("project_id")


class RoleSerializer(KnownKeys):
    role = serializers.ChoiceField(Role.values)


class MemberSerializer(KnownKeys):
    id = serializers.IntegerField(read_only=True)
    project = OwnProject()
    username = serializers.CharField(source="user.username", max_length=150)
    role = serializers.ChoiceField(Role.values, default=Role.EDITOR.value)


class InvitationSerializer(KnownKeys):
    username = serializers.CharField(max_length=150)
    name = serializers.CharField(max_length=150, default="", allow_blank=True)
    email = serializers.EmailField(max_length=254, default="", allow_blank=True)


class AccessSerializer(KnownKeys):
    is_active = serializers.BooleanField()
    is_administrator = serializers.BooleanField(source="is_superuser")
    is_instrument_manager = serializers.BooleanField(source="is_manager")


class PersonSerializer(AccessSerializer):
    id = serializers.IntegerField()
    username = serializers.CharField()
    name = serializers.CharField(source="get_full_name")
    email = serializers.CharField()
    last_login = serializers.DateTimeField(allow_null=True)


class PasswordLinkSerializer(serializers.Serializer[Any]):
    person = serializers.IntegerField(source="person.pk")
    url = serializers.CharField(help_text="Whoever opens it chooses the password.")
    is_mailed = serializers.BooleanField()
    fault = serializers.CharField(help_text="Why the mail did not go, if it should have.")


class MemberViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, Routes[Membership]):
    """The members of your projects. Owners manage them, and anyone may leave."""

    queryset = Membership.objects.none()
    serializer_class = MemberSerializer
    filterset_class = MemberFilter

    def get_queryset(self) -> QuerySet[Membership]:
        return members.visible(self.user)

    def create(self, request: Request) -> Response:
        given = validated(MemberSerializer, request)
        added = members.add(user=self.user, username=given.pop("user")["username"], **given)
        return Response(MemberSerializer(added).data, 201)

    @extend_schema(request=RoleSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        found = self.get_object()
        role = validated(RoleSerializer, request, partial=True).get("role", found.role)
        return Response(MemberSerializer(members.set_role(user=self.user, membership=found, role=role)).data)

    def destroy(self, request: Request, pk: str) -> Response:
        members.remove(user=self.user, membership=self.get_object())
        return Response(status=204)


class PersonViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, Routes[User]):
    """Accounts, for administrators only."""

    queryset = User.objects.none()
    serializer_class = PersonSerializer

    def get_queryset(self) -> QuerySet[User]:
        return people.everyone(self.user)

    @extend_schema(request=InvitationSerializer, responses={201: PasswordLinkSerializer})
    def create(self, request: Request) -> Response:
        """Invite someone."""
        given = validated(InvitationSerializer, request)
        link = people.invite(user=self.user, site=request.build_absolute_uri("/"), **given)
        return Response(PasswordLinkSerializer(link).data, 201)

    @extend_schema(request=AccessSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        person, given = self.get_object(), validated(AccessSerializer, request, partial=True)
        return Response(PersonSerializer(people.update(user=self.user, person=person, **given)).data)

    @extend_schema(request=None, responses=PasswordLinkSerializer)
    @action(detail=True, methods=["post"])
    def link(self, request: Request, pk: str) -> Response:
        """A one-time link for a new password."""
        link = people.new_link(user=self.user, site=request.build_absolute_uri("/"), person=self.get_object())
        return Response(PasswordLinkSerializer(link).data)
