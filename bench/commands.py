"""Times whole commands, start-up included."""
import math
import random

from harness import Tool, header, row

COLD = "households fit examples/common-cold/chains.csv"
WAVE = "fit examples/first-wave/seaihrd.epi examples/first-wave/reports.csv"
EFFECTS = "--susceptibility a --susceptibility b --susceptibility c --infectivity d"
TRAITS = "--susceptibility a=0.5 --susceptibility b=1.5 --susceptibility c=1 --infectivity d=0.7 --seed 1"
OUTLOOK = "forecast examples/outlook/cases.csv"
NETWORK = "network simulate --degrees 'poisson(10)' --nodes 1e7 --rate 0.25 --recovery 1"

LARGE = """
index age = {ages}
index region = {regions}
param C[age, age] = {contacts}
param N[age, region] = 20000, p = 0.02, travel = 1e-4
compartment S[a in age, r in region] = N[a, r] - 10 * (r == r0), E[age, r in region] = 10 * (r == r0)
compartment A[age, region] = 0, I[age, region] = 0, H[age, region] = 0, R[age, region] = 0, D[age, region] = 0
infected E, A, I, H
let away[a in age] = sum(r in region, (A[a, r] + I[a, r]) / N[a, r]) / 20
S[a, r] -> E[a, r] @ p * S[a, r] * sum(b in age, C[a, b] * (0.99 * (A[b, r] + I[b, r]) / N[b, r] + 0.01 * away[b]))
E[a, r] -> A[a, r] @ E[a, r] / 3
A[a, r] -> I[a, r] @ 0.2 * A[a, r]
A[a, r] -> R[a, r] @ 0.1 * A[a, r]
I[a, r] -> H[a, r] @ 0.02 * I[a, r]
I[a, r] -> R[a, r] @ 0.18 * I[a, r]
H[a, r] -> R[a, r] @ 0.09 * H[a, r]
H[a, r] -> D[a, r] @ 0.01 * H[a, r]
A[a, r] -> A[a, s] @ travel * A[a, r]
""".format(
    ages=", ".join(f"a{k}" for k in range(16)),
    regions=", ".join(f"r{k}" for k in range(20)),
    contacts=[[round(4 / (1 + abs(i - j)), 3) for j in range(16)] for i in range(16)])

WORKLOADS = [
    ("Common cold: seven models, profiles and bootstraps", COLD, "0.5 s"),
    ("The same with the HTML report", COLD + " --report cold.html", "3 s"),
    ("A list of 1,000,000 people, seven models", "households fit people.csv", "5 s, 500 MB"),
    ("Final sizes in 60 groups of 100, six models", "households fit classes.csv", ""),
    ("10,000 households by person, four covariates, onsets and final sizes", "households fit traits-10000.csv " + EFFECTS, "seconds"),
    ("The same for 100,000", "households fit traits-100000.csv " + EFFECTS, "in proportion"),
    ("Onsets in 300 households, a quarter of contacts untested", "households fit untested.csv --model hazard " + EFFECTS, ""),
    ("Final sizes in 30 households of 15, of sixteen types", "households fit size-15.csv " + EFFECTS, ""),
    ("Final sizes in 20 households of 50, of four types", "households fit size-50.csv --susceptibility a --infectivity d", ""),
    ("Exact size, duration and course, 500 people", "chain exact --susceptible 499 --p 0.0045 --json", "1 s"),
    ("Exact final size, 10,000", "chain exact --susceptible 9999 --p 0.0002 --size-only --json", "1 s"),
    ("Exact final size, 100,000", "chain exact --susceptible 99999 --p 0.00002 --size-only --json", "30 s, 500 MB"),
    ("Exact final size, 1,000,000", "chain exact --susceptible 999999 --p 0.000002 --size-only --json", ""),
    ("ODE, 16 ages × 20 regions × 7 compartments, a year", "run large.epi --until 365", "3 s, 500 MB"),
    ("The same with every series and flow as JSON", "run large.epi --until 365 --json", ""),
    ("ODE through a series of 250,000 rows", "run rows-250000.epi --until 249999 --every 1e5", ""),
    ("The same with 1,000,000 rows", "run rows-1000000.epi --until 999999 --every 1e5", ""),
    ("Exact SIR, final size, 2,000 people", "exact sir.epi --set N=2000", "5 s, 1 GB"),
    ("Exact SIR, daily course for 180 days, 300 people", "exact sir.epi --set N=300 --until 180", ""),
    ("Eyam, with profiles", "fit examples/eyam/plague.epi examples/eyam/parish.csv --seed 1", "1 s"),
    ("Eyam, by its exact likelihood", "fit examples/eyam/chain.epi examples/eyam/counts.csv --engine exact --seed 1", ""),
    ("Drifting transmission over 16 weeks, by particles", "fit examples/drifting/sir.epi examples/drifting/cases.csv --seed 1", ""),
    ("First wave, 7 estimates, with a forecast and the report", WAVE + " --until 2025-08-01 --seed 1 --report wave.html", ""),
    ("A forecast of one daily series, with R(t) and the report", OUTLOOK + " --generation-time 5 --report outlook.html", "1 s"),
    ("Forecasts of 53 weekly series of 130 rows", "forecast places-53.csv --by place --quantiles q.csv", "a few seconds"),
    ("The same from 30 origins", "forecast places-53.csv --by place --backtest 97:126 --quantiles q.csv", "5 min, 1 GB"),
    ("Forecasts of 300 such series", "forecast places-300.csv --by place --quantiles q.csv", ""),
    ("Forecasts of 3,000", "forecast places-3000.csv --by place --quantiles q.csv", "in proportion"),
    ("A network of 10,000,000 nodes, drawn and one epidemic run", NETWORK + " --initial 10 --runs 1 --threads 1 --seed 1", "60 s, 3 GB"),
]


def seasonal_counts(places):
    noise = random.Random(1)
    for place in range(places):
        for week in range(1, 131):
            mean = (1 + place % 50) * math.exp(2 * math.sin((week + place % 5) / 8.3))
            yield f"{week},{place:05},{max(0, round(noise.gauss(mean, math.sqrt(mean + 0.01 * mean * mean))))}\n"


def simulate_people(tool):
    onsets = f"households simulate --model hazard --p 0.25 --community 0.002 --follow-up 21 --size 2,3,4,5,6 {TRAITS}"
    for households in (10_000, 100_000):
        tool.output(f"{onsets} --households {households} --out traits-{households}.csv")
    tool.output(f"{onsets} --households 300 --untested 0.25 --out untested.csv")
    tool.output(f"households simulate --p 0.2 --size 15 --households 30 {TRAITS} --out size-15.csv")
    tool.output(f"households simulate --p 0.05 --size 50 --households 20 {TRAITS} --out size-50.csv")


def main(tool):
    simulate_people(tool)
    for places in (53, 300, 3000):
        (tool.folder / f"places-{places}.csv").write_text("week,place,cases\n" + "".join(seasonal_counts(places)))
    (tool.folder / "large.epi").write_text(LARGE)
    tool.output("households simulate --p 0.15 --size 2,3,4,5,6 --households 250000 --form people --seed 1 --out people.csv")
    tool.output("households simulate --p 0.015 --size 100 --households 60 --form final-sizes --seed 1 --out classes.csv")
    for rows in (250_000, 1_000_000):
        (tool.folder / f"rows-{rows}.csv").write_text("time,doses\n" + "".join(f"{row},{7 * row % 13}\n" for row in range(rows)))
        (tool.folder / f"rows-{rows}.epi").write_text(f'compartment V = 0\n-> V @ series("rows-{rows}.csv", doses)\n')
    header("Workload", "Time", "Peak memory", "Target")
    for name, command, target in WORKLOADS:
        seconds, megabytes = tool.measure(command)
        row(name, f"{seconds:.2f} s", f"{megabytes:.0f} MB", target)


if __name__ == "__main__":
    main(Tool())
