"""What the benchmarks share: the installed tool, and a clock for whole commands."""
import json
import os
import shlex
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


class Tool:
    """The installed sirkit, run in a scratch folder that holds the examples. SIRKIT names one that is already installed."""

    def __init__(self):
        self._scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self._scratch.name)
        self.program = os.environ.get("SIRKIT") or self._install()
        self.output("examples examples")

    def _install(self):
        subprocess.run(["bash", ROOT / ".ci/install-tool", self.folder / "tool"], check=True)
        return self.folder / "tool/sirkit"

    def output(self, command):
        return subprocess.run([self.program, *shlex.split(command)], cwd=self.folder, check=True, capture_output=True, text=True).stdout

    def json(self, command):
        return json.loads(self.output(command + " --json"))

    def once(self, command):
        """Wall-clock seconds and peak megabytes."""
        start = time.perf_counter()
        process = subprocess.Popen([self.program, *shlex.split(command)], cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise RuntimeError(f"sirkit {command} failed")
        return time.perf_counter() - start, usage.ru_maxrss / 1024

    def measure(self, command, repeats=5):
        seconds, megabytes = zip(*(self.once(command) for _ in range(repeats)))
        return statistics.median(seconds), max(megabytes)


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))
