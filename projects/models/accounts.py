from django.db import models


class TokenLabel(models.Model):
    """What its owner calls an API token. The token itself is stored only as a hash."""

    token = models.OneToOneField("knox.AuthToken", models.CASCADE, related_name="label")
    name = models.CharField(max_length=100)

    def __str__(self) -> str:
        return self.name
