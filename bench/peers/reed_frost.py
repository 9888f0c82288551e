"""Final sizes alone, in batches that fit the cache, with the risks tabulated and ended runs dropped."""
import sys
import time

import numpy as np

RUNS, BATCH = 1_000_000, 50_000
others, p = int(sys.argv[1]), float(sys.argv[2])
generator, total = np.random.default_rng(1), 0
start = time.perf_counter()
risks = -np.expm1(np.arange(others + 2) * np.log1p(-p))
for _ in range(RUNS // BATCH):
    susceptible, infectious = np.full(BATCH, others), np.ones(BATCH, dtype=np.int64)
    while len(susceptible):
        infectious = generator.binomial(susceptible, risks[infectious])
        susceptible = susceptible - infectious
        going = infectious > 0
        total += (others + 1 - susceptible[~going]).sum()
        susceptible, infectious = susceptible[going], infectious[going]
print((time.perf_counter() - start) / RUNS, total / RUNS, RUNS)
