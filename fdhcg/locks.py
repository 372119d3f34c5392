"""Locks on folders. The system drops a lock when its process ends, however it ends."""

import ctypes
import hashlib
import os
import sys
import time
from contextlib import ExitStack
from pathlib import Path

if sys.platform == "win32":

    def lock(folder: Path, *, wait: bool = True) -> ExitStack:
        """Lock a folder, as the other `lock` does, by a named system object.

        The folder itself is not held open, because Windows could then not rename it.
        """
        system = ctypes.WinDLL("kernel32", use_last_error=True)
        system.CreateMutexW.restype = ctypes.c_void_p
        key = hashlib.sha256(os.fsencode(os.path.normcase(folder))).hexdigest()
        taken = 183, 5  # ERROR_ALREADY_EXISTS, and ERROR_ACCESS_DENIED if by another user
        while True:
            held = ExitStack()
            if handle := system.CreateMutexW(None, False, f"Global\\fdhcg-{key}"):
                held.callback(system.CloseHandle, ctypes.c_void_p(handle))
            if ctypes.get_last_error() not in taken:
                return held
            held.close()
            if not wait:
                raise BlockingIOError
            time.sleep(0.02)

else:
    import fcntl

    def lock(folder: Path, *, wait: bool = True) -> ExitStack:
        """Lock a folder until the returned stack is closed.

        If it is locked already, wait, or without `wait` raise BlockingIOError. On a file system
        without locks this does nothing.
        """
        with ExitStack() as held:
            descriptor = os.open(folder, os.O_RDONLY)
            held.callback(os.close, descriptor)
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            except BlockingIOError:
                raise
            except OSError:
                pass  # a file system without locks
            return held.pop_all()
