from django.db import models


class TokenLabel(models.Model):
    """What its owner calls an API token, and what it may do. The token itself is stored only as a hash."""

    token = models.OneToOneField("knox.AuthToken", models.CASCADE, related_name="label")
    name = models.CharField(max_length=100)
    read_only = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name


class Usage(models.Model):
    """How often someone has asked for one kind of costly work. All servers count here together."""

    key = models.CharField(max_length=100, primary_key=True)
    since = models.DateTimeField()
    count = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return self.key
