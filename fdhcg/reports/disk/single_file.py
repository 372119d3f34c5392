"""Writes one output file, whole or not at all."""

import errno
import os
import secrets
from pathlib import Path

from fdhcg.model.errors import FdhcgError
from fdhcg.reports.disk.file_kinds import FileKind
from fdhcg.reports.disk.input_files import Inputs, identity, spare_inputs
from fdhcg.reports.disk.moves import move, sync
from fdhcg.reports.disk.permissions import copy_permissions


def check_writable(
    path: str | os.PathLike[str], inputs: Inputs = (), kind: FileKind | None = None
) -> None:
    """Raise FdhcgError if `write_whole` would refuse this path, so a command can fail early."""
    if os.path.isdir(path) or os.fspath(path).endswith(("/", os.sep)):
        raise FdhcgError(f"{path} is a folder. Name a file.")
    if os.path.isfile(path):
        spare_inputs(inputs, [Path(path)], "Name another file to write.")
        if kind and not (_is_stream(Path(path)) or kind.may_replace(Path(path))):
            raise FdhcgError(
                f"{path} exists, and would be lost: it is not a {kind.noun} that fdhcg wrote, or "
                "it has been changed since. Name another file, or delete this one first."
            )
        if not os.access(path, os.W_OK):
            raise FdhcgError(f"{path} is read-only. Allow writing, or name another file.")
    elif not os.path.isdir(folder := Path(path).parent):
        raise FdhcgError(f"{path} cannot be written: there is no folder {folder}.")


def write_whole(
    path: str | os.PathLike[str], data: bytes, inputs: Inputs = (), kind: FileKind | None = None
) -> None:
    """Write `data`, but never over one of `inputs`, nor over a file that is not of this `kind`.

    An earlier file keeps its permissions, and a link to it stays a link.
    """
    check_writable(path, inputs, kind)
    try:
        if _is_stream(Path(path)):
            with open(path, "ab") as stream:
                stream.write(data)
        elif not _replace(Path(os.path.realpath(path)), data):
            Path(path).write_bytes(data)
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise FdhcgError(f"{path} cannot be written: {cause}.") from None


def _is_stream(path: Path) -> bool:
    """Tell whether the path is a pipe, a device, or the file that our own output goes to."""
    try:
        path.stat()
    except FileNotFoundError:
        return False
    return not path.is_file() or identity(path) in (identity(1), identity(2))


def _replace(path: Path, data: bytes) -> bool:
    """Write the data beside the file, and rename it into place.

    Return False where the file can only be written in place: in a read-only folder, or as a mount.
    """
    earlier = path.exists()
    fresh = path.with_name(f".fdhcg-{secrets.token_hex(6)}.partial")
    try:
        fresh.touch(0o600 if earlier else 0o666, exist_ok=False)
        try:
            fresh.write_bytes(data)
            sync(fresh)
            if earlier:
                copy_permissions(path, fresh)
            move(fresh, path, in_use=path)
        finally:
            fresh.unlink(missing_ok=True)
    except OSError as error:
        if earlier and error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY, errno.EROFS):
            return False
        raise
    return True
