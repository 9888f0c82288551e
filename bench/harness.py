"""What the benchmarks share: the installed tool, and a clock for whole commands."""
import json
import os
import shlex
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


class Tool:
    """The installed sirkit, run in a scratch folder that holds the examples and the models. SIRKIT names one that is already installed."""

    def __init__(self):
        self._scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self._scratch.name)
        self.program = os.environ.get("SIRKIT") or self._install()
        self.output("examples examples")
        shutil.copytree(ROOT / "bench/models", self.folder, dirs_exist_ok=True)

    def _install(self):
        subprocess.run(["bash", ROOT / ".ci/install-tool", self.folder / "tool"], check=True)
        return self.folder / "tool/sirkit"

    def call(self, words):
        """What any program prints."""
        return subprocess.run([str(word) for word in words], cwd=self.folder, check=True, capture_output=True, text=True).stdout

    def numbers(self, words):
        return [float(word) for word in self.call(words).split()]

    def output(self, command):
        return self.call([self.program, *shlex.split(command)])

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

    def measure(self, command):
        """The median of up to five times, fewer if it is slow, and the most memory."""
        first = self.once(command)
        seconds, megabytes = zip(first, *(self.once(command) for _ in range(4 if first[0] < 2 else 2 if first[0] < 10 else 0)))
        return statistics.median(seconds), max(megabytes)


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))
