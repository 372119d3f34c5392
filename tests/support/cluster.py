"""A real Dask scheduler and its workers, on loopback."""

import json
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from tests.support.commands import PATIENCE, wait_until


@contextmanager
def cluster(workers):
    def launch(*arguments):
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        command += "--dashboard-address", "127.0.0.1:0"
        return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    found = Path("scheduler.json")
    processes = [launch("scheduler", "--port", "0", "--scheduler-file", str(found))]
    try:
        wait_until(lambda: found.exists() and found.read_text().endswith("}"))
        address = json.loads(found.read_text())["address"]
        options = "--nthreads", "1", "--no-nanny", "--local-directory", "workers"
        processes += [launch("worker", address, *options) for _ in range(workers)]
        from distributed import Client

        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=PATIENCE)
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()
