from django.db import models

from .fields import JSONText


class DocumentPart(models.Model):
    """One object of a document. Each column is named after its key."""

    #: The keys that the document wrote out as null or empty, so that it comes back exactly.
    empty_keys = JSONText(default=dict, blank=True, editable=False)

    class Meta:
        abstract = True
