"""Times models of many places, and models on large networks."""
import random

from harness import Tool, header, row

GRID = """
index x = 1..{side}
index y = 1..{side}
compartment S[x, y] = 1000, I[a in x, b in y] = 10 * (a == 1 and b == {middle}), R[x, y] = 0
infected I
S[a, b] -> I[a, b] @ 0.5 * S[a, b] * I[a, b] / 1000
I[a, b] -> R[a, b] @ 0.2 * I[a, b]
diffuse I over x, y @ 0.3
"""

TOWNS = """
index place = labels("towns-{count}.csv", code)
param N[place] = table("towns-{count}.csv")
param M[home in place, work in place] = table("commuters-{count}.csv", absent = 0)
compartment S[p in place] = N[p], I[p in place] = 5 * (p == P0), R[place] = 0
infected I
S[p] -> I[p] @ 0.4 * S[p] * (I[p] / N[p] + sum(q in place, M[p, q] / N[p] * I[q] / N[q]))
I[p] -> R[p] @ 0.2 * I[p]
"""

# On a network of mean degree 10, an edge's rate is 0.25.
SIR = """
param N = 100000
compartment S = N - 10, I = 10, R = 0
infected I
S -> I @ 2.5 * S * I / N
I -> R @ I
"""

TIMED = "--edges timed.txt --times 1 --time-unit seconds --runs 10 --seed 1"


def write_places(tool: Tool) -> None:
    for side in (100, 316):
        (tool.folder / f"grid-{side}.epi").write_text(GRID.format(side=side, middle=side // 2))
    for count in (3000, 30_000):
        draws = random.Random(1)
        towns = (f"P{town},{draws.randint(2000, 50_000)}\n" for town in range(count))
        (tool.folder / f"towns-{count}.csv").write_text("code,population\n" + "".join(towns))
        pairs = ((town, (town + step) % count) for town in range(count) for step in draws.sample([-55, -2, -1, 1, 2, 55, 56], 3))
        commuters = (f"P{home},P{work},{draws.randint(10, 400)}\n" for home, work in pairs)
        (tool.folder / f"commuters-{count}.csv").write_text("home,work,commuters\n" + "".join(commuters))
        (tool.folder / f"towns-{count}.epi").write_text(TOWNS.format(count=count))


def write_timed_contacts(tool: Tool) -> None:
    draws = random.Random(1)
    with open(tool.folder / "timed.txt", "w") as contacts:
        for contact in range(10_000_000):
            person = draws.randrange(100_000)
            contacts.write(f"{contact // 100 * 20} {person} {(person + draws.randint(1, 30) ** 3) % 100_000}\n")


def time_whole_commands(tool: Tool) -> None:
    header("Workload", "Time", "Peak memory", "Target")
    for name, command, target in [
        ("3,000 places, each with commuters to three others", "run towns-3000.epi --until 365", "a few seconds, 500 MB"),
        ("30,000 such places", "run towns-30000.epi --until 365", "ten times as long"),
        ("A grid of 100 × 100", "run grid-100.epi --until 365", "a few seconds, 500 MB"),
        ("The same with its report and maps", "run grid-100.epi --until 365 --report grid.html", ""),
        ("A grid of 316 × 316", "run grid-316.epi --until 365", "ten times as long"),
        ("10,000,000 timed contacts, `network simulate`", f"network simulate {TIMED} --transmissibility 0.3 --illness 1 --initial 10", "1 GB"),
        ("The same under a model file", f"run on-network.epi {TIMED} --until 23", "1 GB"),
    ]:
        seconds, megabytes = tool.measure(command)
        row(name, f"{seconds:.1f} s", f"{megabytes:.0f} MB", target)


def time_networks(tool: Tool) -> None:
    header("Nodes", "Runs", "`network simulate`", "`run`", "Ratio", "Target", "`run`, for each case")
    for nodes, runs in [(10_000, 2000), (100_000, 200), (1_000_000, 20)]:
        common = f"--degrees poisson(10) --nodes {nodes} --runs {runs} --until 40 --threads 1 --seed 1"
        own, _ = tool.measure(f"network simulate {common} --rate 0.25 --recovery 1 --initial 10")
        command = f"run on-network.epi --set N={nodes} {common}"
        general, _ = tool.measure(command)
        cases = runs * tool.json(command)["final_size"]["mean"]
        row(f"{nodes:,}", f"{runs:,}", f"{own:.1f} s", f"{general:.1f} s", f"{general / own:.2f}", "1.5" if nodes == 100_000 else "",
            f"{1e9 * general / cases:.0f} ns")


def main(tool: Tool) -> None:
    (tool.folder / "on-network.epi").write_text(SIR)
    time_networks(tool)
    write_places(tool)
    write_timed_contacts(tool)
    time_whole_commands(tool)


if __name__ == "__main__":
    main(Tool())
