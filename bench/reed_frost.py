"""Reed-Frost Monte Carlo beside vectorised NumPy. Needs Debian's python3-numpy."""
import statistics
import time

import numpy as np

from harness import Tool, header, row

SUSCEPTIBLE, P = 499, 0.0045
NUMPY_RUNS, SIRKIT_RUNS = 2_000_000, 40_000_000
OUTBREAK = f"--susceptible {SUSCEPTIBLE} --p {P}"


def numpy_sizes(runs, batch=50_000):
    """Final sizes alone, in batches that fit the cache, with the risks tabulated and ended runs dropped."""
    generator = np.random.default_rng(1)
    risks = -np.expm1(np.arange(SUSCEPTIBLE + 2) * np.log1p(-P))
    sizes = []
    for _ in range(runs // batch):
        susceptible, infectious = np.full(batch, SUSCEPTIBLE), np.ones(batch, dtype=np.int64)
        while len(susceptible):
            infectious = generator.binomial(susceptible, risks[infectious])
            susceptible = susceptible - infectious
            going = infectious > 0
            sizes.append(SUSCEPTIBLE + 1 - susceptible[~going])
            susceptible, infectious = susceptible[going], infectious[going]
    return np.concatenate(sizes)


def main(tool):
    exact = tool.json(f"chain exact {OUTBREAK} --size-only")["final_size"]
    for mean in numpy_sizes(NUMPY_RUNS).mean(), tool.json(f"chain simulate {OUTBREAK} --runs {NUMPY_RUNS} --seed 1")["final_size"]["mean"]:
        assert abs(mean - exact["mean"]) < 4 * exact["sd"] / NUMPY_RUNS ** 0.5, "the simulated mean is not the exact one"

    # The three take turns, so that a busy spell on the machine falls on all alike.
    rounds = []
    for _ in range(5):
        start = time.perf_counter()
        numpy_sizes(NUMPY_RUNS)
        peer = (time.perf_counter() - start) / NUMPY_RUNS
        rounds.append([peer] + [tool.once(f"chain simulate {OUTBREAK} --runs {SIRKIT_RUNS} --seed 1 --threads {n}")[0] / SIRKIT_RUNS for n in (1, 2)])
    peer, one, two = (statistics.median(column) for column in zip(*rounds))

    header("Reed-Frost, 499 susceptibles", "Time for a run", "Ratio", "Target")
    row(f"NumPy {np.__version__}", f"{peer * 1e9:.0f} ns", "", "")
    row("Sirkit, one thread", f"{one * 1e9:.0f} ns", f"{peer / one:.1f} × NumPy", "5")
    row("Sirkit, two threads", f"{two * 1e9:.0f} ns", f"{one / two:.2f} × one thread", "1.8")


if __name__ == "__main__":
    main(Tool())
