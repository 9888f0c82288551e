"""The random engines beside a C++ loop and R, and the exact solver. Needs Debian's g++ and r-base-core."""
import math
import statistics
import subprocess

from harness import Tool, header, row

SIR = """
param N = 1000, r0 = 2.5, gamma = 0.1
compartment S = N - 10, I = 10, R = 0
infected I
S -> I @ r0 * gamma * S * I / N
I -> R @ gamma * I
"""

# One model, the same generator, and only the daily sums of each compartment and its square.
GILLESPIE_IN_CPP = r"""
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>

static uint64_t a = 0x9E3779B97F4A7C15, b = 0xBF58476D1CE4E5B9, c = 0x94D049BB133111EB, d = 1;
static inline uint64_t turn(uint64_t x, int k) { return (x << k) | (x >> (64 - k)); }
static inline double uniform() {
    uint64_t bits = turn(a + d, 23) + a, shifted = b << 17;
    c ^= a; d ^= b; b ^= c; a ^= d; c ^= shifted; d = turn(d, 45);
    return ((int64_t)(bits >> 12) + 0.5) * 0x1p-52;
}

int main() {
    const int runs = 200000, days = 180;
    static long sums[days + 1][3], squares[days + 1][3];
    auto start = std::chrono::steady_clock::now();
    for (int run = 0; run < runs; run++) {
        long s = 990, i = 10, r = 0;
        double t = 0;
        for (int day = 0; day <= days;) {
            double infection = 0.25 / 1000 * s * i, total = infection + 0.1 * i;
            t -= std::log(uniform()) / total;
            for (; day <= days && day < t; day++) {
                long now[] = {s, i, r};
                for (int k = 0; k < 3; k++) { sums[day][k] += now[k]; squares[day][k] += now[k] * now[k]; }
            }
            long infects = uniform() * total < infection;
            s -= infects; i += 2 * infects - 1; r += 1 - infects;
        }
    }
    std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    double mean = (double)sums[40][1] / runs;
    std::printf("%g %.17g %g\n", taken.count() / runs, mean, std::sqrt(((double)squares[40][1] / runs - mean * mean) / runs));
}
"""

BINOMIAL_IN_R = """
runs <- 20000; N <- 1e6
S <- rep(N - 10, runs); I <- rep(10, runs); means <- numeric(365)
taken <- system.time(for (day in 1:365) {
  infected <- rbinom(runs, S, -expm1(-0.25 * I / N))
  recovered <- rbinom(runs, I, -expm1(-0.1))
  S <- S - infected; I <- I + infected - recovered
  means[day] <- mean(I)
  if (day == 80) error <- sd(I) / sqrt(runs)
})[["elapsed"]]
cat(taken / runs, format(means[80], digits = 17), error)
"""


def compare(tool, title, peer_name, peer, command, runs, day):
    """Times both sides in turn, having checked that they agree on the mean number infected on one day."""
    def theirs():
        return [float(word) for word in subprocess.run(peer, cwd=tool.folder, check=True, capture_output=True, text=True).stdout.split()]

    _, mean, error = theirs()
    own = tool.json(f"{command} --runs 100000")["series"]["I"]
    if abs(own["mean"][day] - mean) > 4.5 * math.hypot(error, own["sd"][day] / math.sqrt(100000)):
        raise RuntimeError(f"{peer_name} gives {mean}, and Sirkit {own['mean'][day]}")
    rounds = [(theirs()[0], *(tool.once(f"{command} --runs {runs} --threads {threads}")[0] / runs for threads in (1, 2))) for _ in range(3)]
    peer_time, one, two = map(statistics.median, zip(*rounds))
    header(title, "Time for a run", "Ratio", "Target")
    row(peer_name, f"{peer_time * 1e6:.1f} µs", "", "")
    row("Sirkit, one thread", f"{one * 1e6:.1f} µs", f"{peer_time / one:.1f} × {peer_name}", "3")
    row("Sirkit, two threads", f"{two * 1e6:.1f} µs", f"{one / two:.2f} × one thread", "")


def main(tool):
    for name, text in ("sir.epi", SIR), ("sir.cpp", GILLESPIE_IN_CPP), ("sir.R", BINOMIAL_IN_R):
        (tool.folder / name).write_text(text)
    subprocess.run(["g++", "-O3", "-march=native", "sir.cpp", "-o", "sir"], cwd=tool.folder, check=True)
    compare(tool, "Gillespie, SIR of 1,000, 180 days", "C++", ["./sir"], "run sir.epi --engine gillespie --until 180 --seed 1", 1_500_000, 40)
    compare(tool, "Binomial, SIR of 1,000,000, 365 days", "R", ["Rscript", "sir.R"],
            "run sir.epi --engine binomial --set N=1e6 --until 365 --seed 1", 600_000, 80)

    header("Exact SIR", "Time", "Peak memory", "Target")
    for name, options, target in ("Final size, 2,000 people", "--set N=2000", "5 s, 1 GB"), ("Daily course, 300 people", "--set N=300 --until 180", ""):
        seconds, megabytes = tool.measure(f"exact sir.epi {options}", repeats=3)
        row(name, f"{seconds:.2f} s", f"{megabytes:.0f} MB", target)


if __name__ == "__main__":
    main(Tool())
