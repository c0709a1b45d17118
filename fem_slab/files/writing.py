"""Writing a file whole or not at all."""

import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fem_slab.errors import InputError

FilePath = str | os.PathLike[str]


def check_writable(path: FilePath, suffixes: tuple[str, ...] = ()) -> Path:
    """Refuse a destination that cannot work, so that no analysis is lost to it."""
    target = Path(path)
    if suffixes and target.suffix.lower() not in suffixes:
        raise InputError(f"Cannot write {target}: its name must end in {' or '.join(suffixes)}.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {target}: the folder {target.parent} does not exist.")
    if target.is_dir():
        raise InputError(f"Cannot write {target}: it is a folder.")
    return target


@contextmanager
def replacing(path: FilePath, suffixes: tuple[str, ...] = ()) -> Iterator[Path]:
    """Yield a temporary path with the same ending, which takes the place of `path` once it is complete.

    A file that is there keeps its permissions, and every link to it gets the new content.
    """
    given = check_writable(path, suffixes)
    target = Path(os.path.realpath(given))
    draft = target.with_name(f".{secrets.token_hex(6)}{given.suffix.lower()}")
    try:
        if old := target.stat() if target.exists() else None:
            draft.touch(0o600)
        yield draft
        if old and (old.st_nlink > 1 or not target.is_file()):
            target.write_bytes(draft.read_bytes())
            return
        if old:
            with suppress(OSError, AttributeError):  # Only some may give a file away, and not on Windows.
                os.chown(draft, old.st_uid, old.st_gid)
            draft.chmod(stat.S_IMODE(old.st_mode))
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {given}: {error.strerror or error}.") from None
    finally:
        draft.unlink(missing_ok=True)
