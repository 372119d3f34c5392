"""Gives a new file or folder the permissions of the one that it replaces."""

import ctypes
import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

if sys.platform == "win32":

    def copy_permissions(old: Path, new: Path, *, private: bool = False) -> None:
        """Copy the access list. What is later made in a folder inherits from it."""
        security, access_list, size = ctypes.WinDLL("advapi32"), 4, ctypes.c_ulong()
        security.GetFileSecurityW(str(old), access_list, None, 0, ctypes.byref(size))
        found = ctypes.create_string_buffer(size.value)
        if security.GetFileSecurityW(str(old), access_list, found, size, ctypes.byref(size)):
            security.SetFileSecurityW(str(new), access_list, found)

else:

    def copy_permissions(old: Path, new: Path, *, private: bool = False) -> None:
        """Copy the owner, group, mode and ACLs, as far as the system allows.

        With `private`, only the owner gets access, as suits a folder that is still being filled.
        """
        status = old.stat()
        mode = stat.S_IMODE(status.st_mode)
        with suppress(OSError):  # Only root may change the owner.
            os.chown(new, status.st_uid, -1)
        with suppress(OSError):
            os.chown(new, -1, status.st_gid)
        if new.stat().st_gid != status.st_gid:
            mode &= ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3  # Our group gets no more than all.
        if sys.platform == "linux":
            for name in ("system.posix_acl_default", "system.posix_acl_access")[: 2 - private]:
                with suppress(OSError):
                    os.removexattr(new, name)
                with suppress(OSError):
                    os.setxattr(new, name, os.getxattr(old, name))
        with suppress(OSError):  # Some file systems have no modes.
            new.chmod(mode & stat.S_ISGID | stat.S_IRWXU if private else mode)
