"""Measures how often a stochastic fit's 95% intervals and forecast bands hold the truth. Its argument is the number of outbreaks."""
import math
import random
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor

from harness import Tool, header, row

MODEL = """
param N = 5000
estimate beta = 0.5 in [0.1, 2]
estimate reported = 0.4 in [0.05, 1]
compartment S = N - 10, I = 10, R = 0
infected I
infection: S -> I @ beta * S * I / N
I -> R @ 0.25 * I
observe cases ~ poisson(reported * new(infection))
"""
TRUTH = {"beta": 0.5, "reported": 0.4}
FITTED_DAYS, DAYS, PERIOD = 21, 42, 3


def leaving(generator: random.Random, people: int, hazard: float) -> int:
    chance = 1 - math.exp(-hazard)
    return sum(generator.random() < chance for _ in range(people))


def poisson(generator: random.Random, mean: float) -> int:
    count, time = 0, generator.expovariate(1)
    while time < mean:
        count += 1
        time += generator.expovariate(1)
    return count


def simulate(seed: int) -> str:
    """One outbreak's reports, drawn without Sirkit."""
    generator = random.Random(seed)
    susceptible, infected, new, lines = 4990, 10, 0, ["day,cases"]
    for day in range(1, DAYS + 1):
        infections = leaving(generator, susceptible, TRUTH["beta"] * infected / 5000)
        infected += infections - leaving(generator, infected, 0.25)
        susceptible -= infections
        new += infections
        if day % PERIOD == 0:
            lines.append(f"{day},{poisson(generator, TRUTH['reported'] * new)}")
            new = 0
    return "\n".join(lines)


def score(tool: Tool, seed: int, method: str) -> list[float]:
    """Whether each interval held its truth, and the share of later values within their bands."""
    (tool.folder / f"{seed}.csv").write_text(simulate(seed))
    options = f"--engine binomial --method {method} --fit-until {FITTED_DAYS} --seed {seed} --threads 1"
    result = tool.json(f"fit outbreak.epi {seed}.csv {options}")
    held = [result["parameters"][name]["lower"] <= true <= result["parameters"][name]["upper"] for name, true in TRUTH.items()]
    return [*held, result["score"]["cases"]["coverage"]]


def main(tool: Tool, outbreaks: int, methods: list[str]) -> None:
    (tool.folder / "outbreak.epi").write_text(MODEL)
    header("Method", "Outbreaks", *TRUTH, "Forecast bands")
    for method in methods:
        with ThreadPoolExecutor(2) as pool:
            scores = list(pool.map(lambda seed: score(tool, seed, method), range(1, outbreaks + 1)))
        row(f"`{method}`", str(outbreaks), *(f"{100 * statistics.mean(shares):.1f}" for shares in zip(*scores)))


if __name__ == "__main__":
    main(Tool(), int(sys.argv[1]) if sys.argv[1:] else 200, sys.argv[2:] or ["ml", "mcmc"])
