"""A real `dask scheduler` and two `dask worker` processes, all on loopback."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

# Without the last option Dask serves its HTTP routes on every interface, dashboard or not.
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
PATIENCE_SECONDS = 120


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return value


class DaskCluster:
    def __init__(self, folder):
        self._folder = folder
        self._file = folder / "scheduler.json"
        self.workers = {}
        self.scheduler = self._start("scheduler", "--port", "0")

    def add_worker(self, name):
        options = ["--no-nanny", "--nthreads", "1", "--name", name]
        self.workers[name] = self._start("worker", *options, "--local-directory", self._folder)

    def address(self):
        return wait_until(self._read_address)

    def processes(self):
        return [self.scheduler, *self.workers.values()]

    def close(self):
        for process in self.processes():
            process.kill()
            process.wait()

    def _read_address(self):
        assert self.scheduler.poll() is None, (self._folder / "log").read_text()
        try:
            return json.loads(self._file.read_text())["address"]
        except (OSError, ValueError):
            return None

    def _start(self, role, *options):
        # The tests' own engines have to be importable there too.
        paths = [str(Path(__file__).parent), *filter(None, [os.environ.get("PYTHONPATH")])]
        command = [sys.executable, "-m", "dask", role, "--scheduler-file", self._file]
        with open(self._folder / "log", "a") as log:
            return subprocess.Popen(
                [*command, *LOOPBACK, *options],
                env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
                stdout=log,
                stderr=log,
            )
