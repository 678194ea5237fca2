"""Folders for work in progress, made with a plain `mkdir`.

On Windows, `tempfile` takes "access denied" for a name that is taken, and tries two billion others
(CPython issue 66305). And a file moved out of one of its folders stays private to its owner.
"""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def scratch_folder(parent: Path, prefix: str = ".locroute-") -> Iterator[Path]:
    """A new folder in `parent`, removed afterwards. Raises `OSError` if it cannot be made."""
    folder = parent / f"{prefix}{secrets.token_hex(4)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
