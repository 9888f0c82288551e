namespace Sirkit.Compartments;

/// <summary>What a stochastic fit says of something unseen at one time, with the parameters' uncertainty. It is no number where over 2% of the courses give none.</summary>
public sealed class StatePoint
{
    private const double MostUndefined = 0.02;

    internal StatePoint(double time, IEnumerable<double> samples, double level)
    {
        double[] all = [.. samples];
        double[] defined = Array.FindAll(all, double.IsFinite);
        double[] sorted = defined.Length < (1 - MostUndefined) * all.Length ? [] : defined;
        Array.Sort(sorted);
        Time = time;
        Mean = sorted.Length == 0 ? double.NaN : sorted.Average();
        Median = Filtering.Predictive.Quantile(sorted, 0.5);
        Band = (Filtering.Predictive.Quantile(sorted, (1 - level) / 2), Filtering.Predictive.Quantile(sorted, (1 + level) / 2));
    }

    /// <summary>On the model's clock.</summary>
    public double Time { get; }

    /// <summary>The mean.</summary>
    public double Mean { get; }

    /// <summary>The median.</summary>
    public double Median { get; }

    /// <summary>Its range at the fit's level.</summary>
    public (double Lower, double Upper) Band { get; }
}

/// <summary>The course of a compartment, a walk, a variable, a switch, an output or R(t). After the data the two are one forecast.</summary>
/// <param name="Kind">As a tidy table has it.</param>
/// <param name="Name">As the model has it.</param>
/// <param name="Filtered">At each time, given the data up to it.</param>
/// <param name="Smoothed">Given the later data too.</param>
internal sealed record StateCourse(string Kind, string Name, StatePoint[] Filtered, StatePoint[] Smoothed);
