"""Replace a file all at once, so that a failure or an interrupt leaves the old one whole."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TypeAlias

from cubictsp._model.errors import InputError

AnyPath: TypeAlias = str | os.PathLike[str]


def check_writable(path: AnyPath, inputs: Iterable[AnyPath] = ()) -> None:
    """Refuse a path that cannot be written or is one of `inputs`. Call it before long work."""
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path):
        raise _refusal(path, "it is a folder")
    if not os.path.isdir(folder):
        raise _refusal(path, f"there is no folder {folder}")
    if os.path.exists(path):
        if any(os.path.exists(other) and os.path.samefile(path, other) for other in inputs):
            raise _refusal(path, "it is the input; choose another name")
        if not os.access(path, os.W_OK):
            raise _refusal(path, "permission denied")
    if not _is_device(path) and not os.access(folder, os.W_OK):
        raise _refusal(path, "permission denied")


@contextmanager
def replacing(path: AnyPath, inputs: Iterable[AnyPath] = ()) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` if the block ends without an exception."""
    check_writable(path, inputs)
    try:
        with open(path, "wb") if _is_device(path) else _draft_of(os.path.realpath(path)) as file:
            yield file
    except OSError as error:
        raise _refusal(path, error.strerror or str(error)) from error


@contextmanager
def _draft_of(target: str) -> Iterator[BinaryIO]:
    draft = os.path.join(os.path.dirname(target), f".cubictsp-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if os.path.exists(target):
                os.chmod(draft, os.stat(target).st_mode & 0o777)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)


def _is_device(path: AnyPath) -> bool:
    """A pipe or a device is written to, never replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


def _refusal(path: AnyPath, cause: str) -> InputError:
    return InputError(f"cannot write {os.fspath(path)}: {cause}")
