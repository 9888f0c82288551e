namespace Sirkit.Compartments;

/// <summary>A fitted model's R(t) at one time: the number that a case would infect if things stayed as they then are.</summary>
public sealed class ReproductionPoint
{
    internal ReproductionPoint(double time, double fitted, double median, (double Lower, double Upper) band)
    {
        Time = time;
        Fitted = fitted;
        Median = median;
        Band = band;
    }

    /// <summary>On the model's clock.</summary>
    public double Time { get; }

    /// <summary>Over the parameters' uncertainty. Where the data leave them wide open, it is the best fit's value.</summary>
    public double Median { get; }

    /// <summary>Its range at the fit's level, which takes in all the near-best fits if some estimate is not identifiable.</summary>
    public (double Lower, double Upper) Band { get; }

    /// <summary>At the best fit.</summary>
    internal double Fitted { get; }

    /// <summary>Under a few near-best fits that lie far apart.</summary>
    internal double[] Examples { get; init; } = [];
}
