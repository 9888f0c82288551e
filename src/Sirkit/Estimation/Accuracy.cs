using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>How closely a likelihood is profiled, which depends on what it costs and on how exact it is.</summary>
internal sealed record Accuracy
{
    /// <summary>For a likelihood that is cheap and exact to rounding. Intervals are good to six digits.</summary>
    public static Accuracy Full { get; } =
        new()
        {
            CutOffError = 1e-6,
            ClimbTolerance = Optimizer.Tolerance,
            NegligibleGain = 1e-5,
            FlatShare = 0.05,
            FlatDeviance = 1e-7,
            MostRounds = 10,
            MostRootSteps = 100,
            CurvePoints = 15,
            RetriesOnBounds = true,
        };

    /// <summary>For one that needs a run of a model, and has the solver's error.</summary>
    public static Accuracy Fine { get; } =
        new()
        {
            CutOffError = 2e-4,
            ClimbTolerance = 2e-4 / 100,
            NegligibleGain = 0.02,
            FlatShare = 0.3,
            FlatDeviance = 2e-3,
            MostRounds = 4,
            MostRootSteps = 20,
            CurvePoints = 12,
            RetriesOnBounds = false,
        };

    /// <summary>For such a likelihood with many parameters.</summary>
    public static Accuracy Rough { get; } = Fine with { CutOffError = 1e-2, ClimbTolerance = 1e-2 / 100, CurvePoints = 5 };

    /// <summary>For a smooth surface through noisy estimates, whose slightest bumps mean nothing.</summary>
    public static Accuracy Smoothed { get; } = Fine with { CutOffError = 2e-3, ClimbTolerance = 1e-4, FlatDeviance = 0.03 };

    /// <summary>How nearly a profile must meet its cut-off, in standard errors.</summary>
    public required double CutOffError { get; init; }

    /// <summary>The gain still to be had at which a climb along a profile stops.</summary>
    public required double ClimbTolerance { get; init; }

    /// <summary>A gain over the maximum that is too small to start the profiles again for.</summary>
    public required double NegligibleGain { get; init; }

    /// <summary>How far towards an interval's end a profile must stay level to count as flat.</summary>
    public required double FlatShare { get; init; }

    /// <summary>The deviance below which it is level there.</summary>
    public required double FlatDeviance { get; init; }

    /// <summary>How often the profiles may be started from a new maximum.</summary>
    public required int MostRounds { get; init; }

    /// <summary>For finding where a profile crosses its cut-off.</summary>
    public required int MostRootSteps { get; init; }

    /// <summary>On each side of a drawn profile.</summary>
    public required int CurvePoints { get; init; }

    /// <summary>Whether a climb that ends on a bound, or does not converge, is worth trying again from the first start.</summary>
    public required bool RetriesOnBounds { get; init; }
}
