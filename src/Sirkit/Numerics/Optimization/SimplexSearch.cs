namespace Sirkit.Numerics.Optimization;

/// <summary>Nelder and Mead's search, for functions with kinks. A simplex can collapse on a kink, so it restarts until that gains nothing.</summary>
internal static class SimplexSearch
{
    private const int MostRestarts = 40;

    public static Optimum Run(Objective objective, Box box, double[] point, double value, double tolerance)
    {
        var best = new Vertex(point, value);
        tolerance += Curvature.Noise(value);
        for (int restart = 0, idle = 0; restart < MostRestarts; restart++)
        {
            var next = Climb(objective, box, best, restart % 2 == 0 ? 0.05 : -0.002, tolerance);
            idle = next.Value - best.Value < 100 * tolerance ? idle + 1 : 0;
            best = next;
            if (idle == 2)
                return new Optimum(best.Point, best.Value, Converged: true);
        }
        return new Optimum(best.Point, best.Value, Converged: false);
    }

    private static Vertex Climb(Objective objective, Box box, Vertex start, double size, double tolerance)
    {
        var simplex = new List<Vertex> { start };
        foreach (int i in box.Free)
        {
            double[] corner = [.. start.Point];
            double step = size * box.Scale(i, corner[i]);
            corner[i] += box.IsOnBound(i, corner[i] + step) ? -step : step;
            simplex.Add(Evaluate(corner));
        }

        int last = simplex.Count - 1;
        for (int iteration = 0; ; iteration++)
        {
            simplex.Sort((first, second) => second.Value.CompareTo(first.Value));
            if (simplex[0].Value - simplex[last].Value < tolerance || iteration == 500 * last)
                return simplex[0];

            ReplaceWorst();
        }

        double[] CentreOfTheRest()
        {
            var centre = new double[start.Point.Length];
            for (int vertex = 0; vertex < last; vertex++)
            {
                for (int i = 0; i < centre.Length; i++)
                    centre[i] += simplex[vertex].Point[i] / last;
            }
            return centre;
        }

        void ReplaceWorst()
        {
            double[] centre = CentreOfTheRest();
            Vertex worst = simplex[last];
            Vertex reflected = Between(centre, worst, -1);
            if (reflected.Value > simplex[0].Value)
            {
                var expanded = Between(centre, worst, -2);
                simplex[last] = expanded.Value > reflected.Value ? expanded : reflected;
            }
            else if (reflected.Value > simplex[last - 1].Value)
            {
                simplex[last] = reflected;
            }
            else
            {
                var contracted = Between(centre, worst, reflected.Value > worst.Value ? -0.5 : 0.5);
                if (contracted.Value > Math.Max(worst.Value, reflected.Value))
                    simplex[last] = contracted;
                else
                    Shrink();
            }
        }

        void Shrink()
        {
            for (int vertex = 1; vertex <= last; vertex++)
                simplex[vertex] = Between(simplex[0].Point, simplex[vertex], 0.5);
        }

        Vertex Between(double[] origin, Vertex towards, double share)
        {
            var point = new double[origin.Length];
            for (int i = 0; i < point.Length; i++)
                point[i] = origin[i] + share * (towards.Point[i] - origin[i]);
            return Evaluate(point);
        }

        Vertex Evaluate(double[] point)
        {
            point = box.Clamp(point);
            double value = objective(point);
            return new Vertex(point, double.IsFinite(value) ? value : double.NegativeInfinity);
        }
    }

    private sealed record Vertex(double[] Point, double Value);
}
