/* The slopes of SEIR, as deSolve calls them. */
void slopes(int *count, double *time, double *y, double *slope, double *extra, int *counts)
{
    double infection = 0.5 * y[0] * y[2] / 1e6, onset = 0.2 * y[1], recovery = 0.2 * y[2];
    slope[0] = -infection; slope[1] = infection - onset; slope[2] = onset - recovery; slope[3] = recovery;
}
