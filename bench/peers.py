"""Sirkit beside its peers, which it installs from Debian's packages. Name some workloads to run only those.

The filter's counts are simulated, unless FILTER_COUNTS names a file of whole days and counts under the header day,reports.
"""
import math
import os
import random
import shutil
import subprocess
import sys

from harness import ROOT, Tool, header, row

PEERS = ROOT / "bench/peers"
IN_PROCESS = ROOT / "artifacts/bin/InProcess/release/InProcess"
ROUNDS = 5


class Workload:
    """One problem at one size. A peer prints the seconds for a run, the mean of some quantity, and its number of runs."""

    def __init__(self, tool, size):
        self.tool, self.size = tool, size

    def command(self, runs, threads):
        return f"{self.problem} --runs {runs} --seed 1 --threads {threads}"

    def check(self):
        _, theirs, their_runs, *_ = self.tool.numbers(self.peer)
        mean, sd = self.quantity(self.tool.json(self.command(self.runs, 2)))
        if abs(mean - theirs) > 4.5 * sd * math.sqrt(1 / self.runs + 1 / their_runs):
            raise RuntimeError(f"{self.title}: {self.rival} gives {theirs}, and Sirkit {mean}")

    def quantity(self, result):
        return result["final_size"]["mean"], result["final_size"]["sd"]


class ReedFrost(Workload):
    name, rival, target, usual = "reed-frost", "NumPy", 5, 500

    def prepare(self):
        self.title, self.runs = f"Reed-Frost, {self.size:,} people", 10_000_000 if self.size == self.usual else 4_000_000
        self.problem = f"chain simulate --susceptible {self.size - 1} --p {2.25 / self.size}"
        self.peer = ["/usr/bin/python3", PEERS / "reed_frost.py", self.size - 1, 2.25 / self.size]


class Gillespie(Workload):
    name, rival, target, usual, day = "gillespie", "C++", 3, 1000, 40

    def prepare(self):
        self.title, self.runs = f"Gillespie, SIR of {self.size:,}", 400_000_000 // self.size
        self.problem = f"run sir.epi --engine gillespie --until 180 --set N={self.size}"
        self.tool.call(["g++", "-O3", "-march=native", PEERS / "gillespie.cpp", "-o", "gillespie"])
        self.peer = ["./gillespie", self.size]

    def quantity(self, result):
        return result["series"]["I"]["mean"][self.day], result["series"]["I"]["sd"][self.day]


class Binomial(Gillespie):
    name, rival, usual, day = "binomial", "R", 1_000_000, 80

    def prepare(self):
        self.title, self.runs = f"Binomial, SIR of {self.size:,}", 200_000
        self.problem = f"run sir.epi --engine binomial --until 365 --set N={self.size}"
        self.peer = ["Rscript", PEERS / "binomial.R", self.size]


class Ode(Workload):
    name, rival, target, usual = "ode", "deSolve", 10, 365

    def prepare(self):
        self.title, self.runs = f"ODE, SEIR for {self.size:,} days", 3_650_000 // self.size
        self.problem = f"run seir.epi --until {self.size} --rtol 1e-8 --atol 1e-8"
        self.tool.call(["gcc", "-O3", "-march=native", "-shared", "-fPIC", PEERS / "seir.c", "-o", "seir.so"])
        self.peer = ["Rscript", PEERS / "seir.R", self.size, 1e-8]

    def command(self, runs, threads):
        return f"{self.problem} --threads {threads}" + (f" --sweep beta=0.5:0.501:{runs}" if runs > 1 else "")

    def check(self):
        series = self.tool.json(self.problem)["series"]
        truth, theirs = self.tool.numbers([*self.peer[:-1], 1e-13])[1:], self.tool.numbers(self.peer)[1:]
        ours = [value for name in "SEIR" for value in series[name]["mean"]]
        own, peer = (max(abs(value - true) for value, true in zip(values, truth, strict=True)) for values in (ours, theirs))
        if own > peer:
            raise RuntimeError(f"{self.title}: Sirkit's error is {own}, and deSolve's only {peer}")
        print(f"{self.title}: the largest error is {own:.2g} people, and deSolve's {peer:.2g}.", file=sys.stderr)


class Network(Workload):
    name, rival, target, usual = "network", "igraph", 4, 100_000

    def prepare(self):
        self.title, self.runs = f"Network of {self.size:,}", 10_000_000 // self.size
        graph = f"--degrees 'poisson(10)' --nodes {self.size}"
        self.problem = f"network simulate {graph} --rate 0.25 --recovery 1 --initial 10"
        self.tool.output(f"network generate {graph} --seed 1 --out edges.csv")
        self.tool.call(["gcc", "-O3", PEERS / "network.c", *self.tool.call(["pkg-config", "--cflags", "--libs", "igraph"]).split(), "-o", "network"])
        self.peer = ["./network", self.size, "edges.csv"]


class Filter:
    """A particle filter, which has a table of its own. Its peer prints the seconds and the log-likelihood."""

    name, target, particles, filters, rounds = "filter", 4, 100_000, 9, 3
    vectors = {"AVX2": ["DOTNET_EnableAVX512=0"], "The machine's best": []}

    def __init__(self, tool):
        self.tool, self.peer = tool, ["./filter", self.particles, "counts.csv"]

    def prepare(self):
        self.tool.call(["gcc", "-O3", "-march=native", PEERS / "filter.c", "-lRmath", "-lm", "-o", "filter"])
        counts = self.tool.folder / "counts.csv"
        if "FILTER_COUNTS" in os.environ:
            shutil.copyfile(os.environ["FILTER_COUNTS"], counts)
        else:
            counts.write_text("day,reports\n" + "".join(f"{day},{count}\n" for day, count in self.simulate()))

    def simulate(self):
        """42 weeks of one outbreak. A negative binomial count is a Poisson one whose mean is scaled by a gamma number."""
        run = self.tool.json("run measles.epi --engine binomial --until 294 --every 7 --runs 1 --seed 7")
        if run["final_size"]["mean"] < 1000:
            raise RuntimeError("The filter's seed gives no outbreak")
        draws = random.Random(1)
        for day, removed in zip(run["time"][1:], run["flows"]["removal"]["mean"][1:], strict=True):
            yield day, poisson(draws, run["values"]["reported"] * removed * draws.gammavariate(10, 1 / 10))

    def check(self):
        theirs = self.tool.numbers(self.peer)[1]
        fit = f"fit measles.epi counts.csv --engine binomial --set reported=0.06 --particles {self.particles} --filters 4 --seed 1"
        ours = self.tool.json(fit)["log_likelihood"]
        if not abs(ours - theirs) < 0.25:
            raise RuntimeError(f"Filter: the log-likelihood is {theirs} in C, and {ours} in Sirkit")
        print(f"Filter: the log-likelihood is {ours:.2f}, and {theirs:.2f} in C.", file=sys.stderr)

    def measure(self):
        peers, fits = [], {name: [] for name in self.vectors}
        for _ in range(self.rounds):
            peers.append(self.tool.numbers(self.peer)[0])
            for name, settings in self.vectors.items():
                fits[name].append(self.tool.numbers(["env", *settings, IN_PROCESS, self.name, self.particles, self.filters]))
        header("Vectors", "C", "Library", "Ratio", "Target")
        for name, times in fits.items():
            one, many = map(min, zip(*times))
            library = (many - one) / (self.filters - 1)
            row(name, duration(min(peers)), duration(library), f"{min(peers) / library:.1f}", str(self.target) if name == "AVX2" else "")


def poisson(draws, mean):
    count, clock = 0, draws.expovariate(1)
    while clock < mean:
        count += 1
        clock += draws.expovariate(1)
    return count


def duration(seconds):
    scale, unit = next((each for each in ((1e-6, "ns"), (1e-3, "µs"), (1, "ms")) if seconds < each[0]), (1000, "s"))
    return f"{seconds / scale * 1000:.3g} {unit}"


def measure(work):
    """All sides take turns, and each one's best time counts, since other work on the host can only slow it."""
    tool, rounds = work.tool, []
    for _ in range(ROUNDS if work.size == work.usual else 2):
        (start, _), (one, megabytes), (two, _) = (tool.once(work.command(*each)) for each in ((1, 1), (work.runs, 1), (work.runs, 2)))
        library = tool.numbers([IN_PROCESS, work.name, work.size, work.runs])[0]
        rounds.append((tool.numbers(work.peer)[0], library, one, two, start))
    peer, library, one, two, start = map(min, zip(*rounds))
    command, gain = (one - start) / (work.runs - 1), (one - start) / (two - start)
    row(work.title, f"{work.rival}, {duration(peer)}", duration(library), f"{peer / library:.1f}", duration(command), f"{peer / command:.1f}",
        str(work.target) if work.size == work.usual else "", f"{gain:.2f}", f"{start:.2f} s", f"{megabytes:.0f} MB")


def main(names):
    packages = "python3-numpy", "g++", "r-cran-desolve", "libigraph-dev", "pkg-config", "r-mathlib"
    subprocess.run(["bash", ROOT / ".ci/install-packages", *(("gcc", "r-mathlib") if names == [Filter.name] else packages)], check=True)
    tool = Tool()
    tool.call(["dotnet", "build", ROOT / "bench/InProcess", "-c", "Release"])
    kinds = [kind for kind in (ReedFrost, Gillespie, Binomial, Ode, Network) if kind.name in names or not names]
    if kinds:
        header("Workload", "Peer", "Library", "Ratio", "Command", "Ratio", "Target", "Gain from two threads", "Start-up", "Peak memory")
    for kind in kinds:
        for size in kind.usual, 10 * kind.usual:
            work = kind(tool, size)
            work.prepare()
            work.check()
            measure(work)
    if Filter.name in names or not names:
        work = Filter(tool)
        work.prepare()
        work.check()
        work.measure()


if __name__ == "__main__":
    main(sys.argv[1:])
