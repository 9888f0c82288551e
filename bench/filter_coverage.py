"""Measures how often a stochastic fit's 95% intervals and forecast bands hold the truth. Name rows, such as small:ml, to run only those."""
import math
import random
import statistics
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from harness import Tool, header, row

OUTBREAKS = 200


def leaving(generator: random.Random, people: int, hazard: float) -> int:
    chance = 1 - math.exp(-hazard)
    return sum(generator.random() < chance for _ in range(people))


def poisson(generator: random.Random, mean: float) -> int:
    count, time = 0, generator.expovariate(1)
    while time < mean:
        count += 1
        time += generator.expovariate(1)
    return count


class Design:
    """A model, and outbreaks from it that are drawn without Sirkit."""

    name: str
    model: str
    options: str
    truth: dict[str, float]

    def reports(self, generator: random.Random) -> Iterator[tuple[int, int]]:
        raise NotImplementedError


class Small(Design):
    name, options, truth = "small", "--engine binomial --fit-until 21", {"beta": 0.5, "reported": 0.4}
    model = """
        estimate beta = 0.5 in [0.1, 2], reported = 0.4 in [0.05, 1]
        compartment S = 4990, I = 10
        infection: S -> I @ beta * S * I / 5000
        I -> @ 0.25 * I
        observe cases ~ poisson(reported * new(infection))
        """

    def reports(self, generator: random.Random) -> Iterator[tuple[int, int]]:
        susceptible, infected, new = 4990, 10, 0
        for day in range(1, 43):
            infections = leaving(generator, susceptible, self.truth["beta"] * infected / 5000)
            infected += infections - leaving(generator, infected, 0.25)
            susceptible -= infections
            new += infections
            if day % 3 == 0:
                yield day, poisson(generator, self.truth["reported"] * new)
                new = 0


class Drifting(Design):
    name, options, truth = "drifting", "--fit-until 84", {"r0": 1.5, "drift": 0.15}
    model = """
        estimate r0 = 1.3 in [0.5, 4], drift = 0.1 in [0.01, 1]
        compartment S = 199960, I = 40
        infection: S -> I @ r0 / 4 * exp(walk(sd = drift, every = 7)) * S * I / 200000
        I -> @ I / 4
        observe cases ~ negbin(0.1 * new(infection), 30)
        """

    def reports(self, generator: random.Random) -> Iterator[tuple[int, int]]:
        susceptible, infected, walk, step = 199960.0, 40.0, 0.0, 0.002
        for week in range(1, 17):
            beta, before = self.truth["r0"] / 4 * math.exp(walk), susceptible
            for _ in range(round(7 / step)):
                infections = step * beta * susceptible * infected / 200000
                infected += infections - step * infected / 4
                susceptible -= infections
            yield 7 * week, poisson(generator, generator.gammavariate(30, 0.1 * (before - susceptible) / 30))
            walk += generator.gauss(0, self.truth["drift"])


def score(tool: Tool, design: Design, method: str, seed: int) -> list[float]:
    """Whether each interval held its truth, and the share of later values within their bands."""
    lines = [f"{day},{cases}" for day, cases in design.reports(random.Random(seed))]
    (tool.folder / f"{seed}.csv").write_text("\n".join(["day,cases", *lines]))
    result = tool.json(f"fit outbreak.epi {seed}.csv {design.options} --method {method} --seed {seed} --threads 1")
    intervals = result["parameters"]
    held = [intervals[name]["lower"] <= true <= intervals[name]["upper"] for name, true in design.truth.items()]
    return [*held, result["score"]["cases"]["coverage"]]


def measure(tool: Tool, design: Design, method: str) -> None:
    (tool.folder / "outbreak.epi").write_text(design.model)
    with ThreadPoolExecutor(2) as pool:
        scores = list(pool.map(lambda seed: score(tool, design, method, seed), range(1, OUTBREAKS + 1)))
    *intervals, bands = (f"{100 * statistics.mean(shares):.1f}" for shares in zip(*scores))
    row(design.name, f"`{method}`", ", ".join(f"{name} {share}" for name, share in zip(design.truth, intervals)), bands)


def main(tool: Tool, wanted: list[str]) -> None:
    header("Outbreaks", "Method", "Intervals", "Forecast bands")
    for design in Small(), Drifting():
        for method in "ml", "mcmc":
            if f"{design.name}:{method}" in wanted or not wanted:
                measure(tool, design, method)


if __name__ == "__main__":
    main(Tool(), sys.argv[1:])
