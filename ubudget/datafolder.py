"""The folder that holds an installation's database and secret key."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    folder = Path(
        os.environ.get("UBUDGET_DATA_DIR") or user_data_path("ubudget", appauthor=False)
    ).expanduser()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        message = (
            f"Cannot use {folder} for data: {error.strerror}. Set UBUDGET_DATA_DIR to a folder you can write "
            "to."
        )
        raise SystemExit(message) from None
    return folder.resolve()


def secret_key(folder: Path) -> str:
    """The installation's key, made on first use and readable by its owner alone."""
    path = folder / "secret_key"
    if not path.exists():
        handle, draft = tempfile.mkstemp(dir=folder)
        with os.fdopen(handle, "w") as file:
            file.write(secrets.token_urlsafe(64))
        # A link fails if another process was first, so both end with one whole key.
        try:
            with suppress(FileExistsError):
                os.link(draft, path)
        except OSError:
            Path(draft).replace(path)  # This file system has no links.
        Path(draft).unlink(missing_ok=True)
    return path.read_text().strip()
