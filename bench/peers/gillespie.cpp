// SIR by Gillespie's method, written for the one model, with the same kind of generator as Sirkit's. It keeps only daily sums.
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

static uint64_t a = 0x9E3779B97F4A7C15, b = 0xBF58476D1CE4E5B9, c = 0x94D049BB133111EB, d = 1;
static inline uint64_t turn(uint64_t x, int k) { return (x << k) | (x >> (64 - k)); }
static inline double uniform() {
    uint64_t bits = turn(a + d, 23) + a, shifted = b << 17;
    c ^= a; d ^= b; b ^= c; a ^= d; c ^= shifted; d = turn(d, 45);
    return ((int64_t)(bits >> 12) + 0.5) * 0x1p-52;
}

int main(int, char **words) {
    const long people = std::atol(words[1]), runs = 100000000 / people, days = 180;
    const double beta = 0.25 / people;
    static long sums[days + 1][3], squares[days + 1][3];
    auto start = std::chrono::steady_clock::now();
    for (int run = 0; run < runs; run++) {
        long s = people - 10, i = 10, r = 0;
        double t = 0;
        for (int day = 0; day <= days;) {
            double infection = beta * s * i, total = infection + 0.1 * i;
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
    std::printf("%g %.17g %ld %ld\n", taken.count() / runs, (double)sums[40][1] / runs, runs, squares[40][1]);
}
