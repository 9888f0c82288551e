namespace Sirkit.Ensembles;

/// <summary>A setting and the values to try for it.</summary>
internal sealed record SweepAxis(string Name, IReadOnlyList<double> Values, bool IsPercent = false)
{
    public string Format(double value) =>
        (double.IsInteger(value) ? Invariant($"{value:0}") : Invariant($"{value:g6}")) + (IsPercent ? "%" : "");
}

/// <summary>Every combination of some settings' values.</summary>
internal sealed class Sweep
{
    public const int MostPoints = 10_000;

    public Sweep(IReadOnlyList<SweepAxis> axes)
    {
        if (axes.CountBy(axis => axis.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new InputException($"`sweep` names {Prose.Quote(repeated)} more than once. List all its values in one.");
        if (axes.Aggregate(1.0, (points, axis) => points * axis.Values.Count) > MostPoints)
            throw new InputException($"A sweep may have up to {Prose.Count(MostPoints)} points. Use fewer values.");
        Axes = axes;
        Points = axes.Aggregate<SweepAxis, List<double[]>>(
            [
                [],
            ],
            (points, axis) => [.. points.SelectMany(point => axis.Values.Select(value => (double[])[.. point, value]))]
        );
    }

    public IReadOnlyList<SweepAxis> Axes { get; }

    /// <summary>A value for each axis; the last axis changes fastest.</summary>
    public IReadOnlyList<double[]> Points { get; }

    public IEnumerable<string> Names => Axes.Select(axis => axis.Name);

    public IEnumerable<(string Name, double Value)> Settings(double[] point) => Names.Zip(point);

    /// <summary>Does some work for a point, naming that point in any error.</summary>
    public T At<T>(double[] point, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (point.Length > 0 && error is InputException or ComputationException)
        {
            string message = $"With `sweep` at {Describe(point)}: {error.Message}";
            throw error is InputException ? new InputException(message, error) : new ComputationException(message);
        }
    }

    /// <summary>A point's values as the cells of a table.</summary>
    public string[] Cells(double[] point) => [.. Axes.Zip(point, (axis, value) => axis.Format(value))];

    /// <summary>"p = 0.01, immune = 25%", perhaps with one axis left out.</summary>
    public string Describe(double[] point, int except = -1) =>
        string.Join(", ", Axes.Zip(point, (axis, value) => $"{axis.Name} = {axis.Format(value)}").Where((_, index) => index != except));
}
