"""Naming a file, and writing one whole or not at all."""

import os
import shutil
import uuid
from pathlib import Path

from symrel.errors import InputError, brief


def read_path(path: object, name: str = "") -> Path:
    """The path that the caller gave, as the argument ``name`` if it has one."""
    text = os.fspath(path) if isinstance(path, str | os.PathLike) else None
    if not isinstance(text, str) or not text:
        raise InputError(f"{f'{name} must be' if name else 'expected'} the path of a file, not {brief(path)}")
    return Path(os.path.expanduser(text))


def write_atomically(path: Path, text: str) -> None:
    """Write beside the file and then rename, so that a reader sees the old content or the new."""
    try:
        target = Path(os.path.realpath(path))  # a link stays a link
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise OSError(0, "it is read-only, or not a regular file")
        temporary = target.with_name(f".symrel-{uuid.uuid4().hex}.tmp")
        try:
            with temporary.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, temporary)
                file.write(text.encode(errors="backslashreplace"))
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot write the file: {getattr(error, 'strerror', error)}") from None
