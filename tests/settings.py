"""The site's own settings, in a throw-away data folder."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="ubudget-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["UBUDGET_DATA_DIR"] = _folder
os.environ.pop("DATABASE_URL", None)

from ubudget.settings import *  # noqa: E402, F403
from ubudget.settings import DATABASES  # noqa: E402

# A file, not memory, so that the live server's threads get real locking.
DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
DATABASES["default"]["CONN_MAX_AGE"] = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
