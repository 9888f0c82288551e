/* igraph_sir on an edge list that Sirkit wrote. It starts from one case, so only the runs that take off are timed. */
#include <igraph.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int main(int count, char **words) {
    long nodes = atol(words[1]), runs = 1500000 / nodes + 1, first, second, cases = 0;
    FILE *file = fopen(words[2], "r");
    igraph_vector_int_t ends;
    igraph_vector_int_init(&ends, 0);
    for (char line[64]; fgets(line, sizeof line, file);) {
        if (sscanf(line, "%ld,%ld", &first, &second) == 2) {
            igraph_vector_int_push_back(&ends, first - 1);
            igraph_vector_int_push_back(&ends, second - 1);
        }
    }
    igraph_t graph;
    igraph_create(&graph, &ends, nodes, IGRAPH_UNDIRECTED);
    igraph_vector_int_destroy(&ends);
    igraph_rng_seed(igraph_rng_default(), 1);

    clock_t taken = 0;
    for (long done = 0; done < runs;) {
        igraph_vector_ptr_t result;
        igraph_vector_ptr_init(&result, 0);
        clock_t start = clock();
        igraph_sir(&graph, 0.25, 1, 1, &result);
        igraph_sir_t *run = VECTOR(result)[0];
        long size = igraph_vector_int_tail(&run->no_r);
        if (size > nodes / 10) {
            taken += clock() - start;
            cases += size;
            done++;
        }
        igraph_sir_destroy(run);
    }
    printf("%g %.17g %ld\n", (double)taken / CLOCKS_PER_SEC / runs, (double)cases / runs, runs);
}
