"""SEIR beside R's deSolve with the model compiled in C, and a large model. Needs Debian's r-cran-desolve and gcc."""
import statistics
import subprocess

from harness import ROOT, Tool, header, row

SEIR = """
param N = 1e6, beta = 0.5, kappa = 0.2, alpha = 0.2
compartment S = N - 10, E = 0, I = 10, R = 0
S -> E @ beta * S * I / N
E -> I @ kappa * E
I -> R @ alpha * I
"""

SEIR_IN_C = """
void slopes(int *count, double *time, double *y, double *slope, double *extra, int *counts)
{
    double infection = 0.5 * y[0] * y[2] / 1e6, onset = 0.2 * y[1], recovery = 0.2 * y[2];
    slope[0] = -infection; slope[1] = infection - onset; slope[2] = onset - recovery; slope[3] = recovery;
}
"""

SEIR_IN_R = """
library(deSolve)
dyn.load("./seir.so")
tolerance <- as.numeric(commandArgs(TRUE))
once <- function() lsoda(c(1e6 - 10, 0, 10, 0), 0:365, "slopes", NULL, rtol = tolerance, atol = tolerance, dllname = "seir", initfunc = NULL)
for (i in 1:200) once()
cat(system.time(for (i in 1:2000) once())[["elapsed"]] / 2000, "\\n")
for (column in 2:5) cat(format(once()[, column], digits = 17), "\\n")
"""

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


def solved(command, folder, text=None):
    """The seconds for one solution, and its values."""
    first, *rest = subprocess.run(command, input=text, cwd=folder, check=True, capture_output=True, text=True).stdout.split()
    return float(first), [float(value) for value in rest]


def main(tool):
    for name, text in ("seir.c", SEIR_IN_C), ("seir.R", SEIR_IN_R), ("large.epi", LARGE):
        (tool.folder / name).write_text(text)
    subprocess.run(["gcc", "-O3", "-march=native", "-shared", "-fPIC", "seir.c", "-o", "seir.so"], cwd=tool.folder, check=True)
    subprocess.run(["dotnet", "build", ROOT / "bench/OdeTimer", "-c", "Release"], check=True, capture_output=True)
    _, truth = solved(["Rscript", "seir.R", "1e-13"], tool.folder)

    timer = [ROOT / "artifacts/bin/OdeTimer/release/OdeTimer", "S", "E", "I", "R"]
    rounds = [(solved(["Rscript", "seir.R", "1e-8"], tool.folder), solved(timer, tool.folder, SEIR)) for _ in range(3)]
    peer, own = (statistics.median(seconds for seconds, _ in side) for side in zip(*rounds))
    errors = [max(abs(value - true) for value, true in zip(values, truth, strict=True)) for _, values in rounds[0]]
    header("SEIR, 365 daily outputs", "Time", "Largest error, in people", "Ratio", "Target")
    row("deSolve's lsoda with C", f"{peer * 1e6:.0f} µs", f"{errors[0]:.2g}", "", "")
    row("Sirkit, in process", f"{own * 1e6:.0f} µs", f"{errors[1]:.2g}", f"{peer / own:.1f}", "10")

    header("16 ages, 20 regions, 7 compartments, a year", "Time", "Peak memory", "Target")
    for name, options in ("Summary", ""), ("Every series and flow as JSON", " --json"):
        seconds, megabytes = tool.measure("run large.epi --until 365" + options, repeats=3)
        row(name, f"{seconds:.2f} s", f"{megabytes:.0f} MB", "" if options else "3 s, 500 MB")


if __name__ == "__main__":
    main(Tool())
