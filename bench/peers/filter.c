/* A bootstrap particle filter for measles.epi on R's samplers, as pomp would compile it.
   Usage: filter PARTICLES DATA.csv, where each row is a day and a count. Prints the seconds, the log-likelihood and 1. */
#define MATHLIB_STANDALONE
#include <Rmath.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef struct {
    double susceptible, infected, removed;
} Particle;

static const double N = 38000, BETA = 4 / 7.0, RECOVERY = 2 / 7.0, REPORTED = 0.06, SUSCEPTIBLE = 0.58, SIZE = 10;

static void advance(Particle *particle, int days)
{
    particle->removed = 0;
    for (int day = 0; day < days; day++) {
        double infections = rbinom(particle->susceptible, 1 - exp(-BETA * particle->infected / N));
        double removals = rbinom(particle->infected, 1 - exp(-RECOVERY));
        particle->susceptible -= infections;
        particle->infected += infections - removals;
        particle->removed += removals;
    }
}

static void resample(const Particle *parents, const double *weights, double total, int count, Particle *offspring)
{
    double gap = total / count, position = gap * unif_rand(), reach = weights[0];
    for (int child = 0, parent = 0; child < count; child++, position += gap) {
        while (position > reach && parent < count - 1)
            reach += weights[++parent];
        offspring[child] = parents[parent];
    }
}

int main(int argc, char **argv)
{
    FILE *data = argc == 3 ? fopen(argv[2], "r") : NULL;
    if (!data || fscanf(data, "%*s") == EOF)
        return 2;
    int count = atoi(argv[1]), today = 0, day;
    Particle *particles = malloc(count * sizeof *particles), *spare = malloc(count * sizeof *spare);
    double *weights = malloc(count * sizeof *weights), reports, log_likelihood = 0;
    clock_t start = clock();
    for (int i = 0; i < count; i++)
        particles[i] = (Particle){nearbyint(N * SUSCEPTIBLE), 1, 0};
    for (; fscanf(data, "%d,%lf", &day, &reports) == 2; today = day) {
        double total = 0;
        for (int i = 0; i < count; i++) {
            advance(&particles[i], day - today);
            weights[i] = dnbinom_mu(reports, SIZE, REPORTED * particles[i].removed, 0);
            total += weights[i];
        }
        log_likelihood += log(total / count);
        resample(particles, weights, total, count, spare);
        Particle *old = particles;
        particles = spare;
        spare = old;
    }
    printf("%g %.6f 1\n", (double)(clock() - start) / CLOCKS_PER_SEC, log_likelihood);
    return 0;
}
