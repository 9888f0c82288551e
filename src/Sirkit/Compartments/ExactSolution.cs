using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Exact;
using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Compartments;

/// <summary>What to solve exactly. The values are checked when the work starts.</summary>
public sealed record ExactOptions
{
    /// <summary>The time to follow the distribution to. Null gives only the long run.</summary>
    public double? Until { get; init; }

    /// <summary>The time between outputs. Null means 1, or with a step the first whole number of steps that reaches 1.</summary>
    public double? Every { get; init; }

    /// <summary>The step of the chain in discrete time, as <see cref="Engine.Dtmc"/> simulates it. Null means continuous time.</summary>
    public double? Step { get; init; }
}

/// <summary>A model's Markov chain, solved over all its states. What does not apply is null, and <see cref="NotApplicable"/> says why.</summary>
public sealed class ExactSolution : ModelDistribution
{
    internal ExactSolution(
        ModelValues values,
        Timeline timeline,
        double[] times,
        Func<Measure, IReadOnlyList<CountDistribution>> course,
        LongRun longRun
    )
        : base(values, timeline, times, course) => LongRun = longRun;

    /// <summary>The mean time until the infected compartments are all empty; infinite if that is beyond 1e260.</summary>
    public double? MeanTimeToExtinction => LongRun.MeanTime;

    /// <summary>Each compartment's distribution after a long time, given that the infection has not died out.</summary>
    public IReadOnlyDictionary<string, CountDistribution>? QuasiStationary => LongRun.QuasiStationary?.AsReadOnly();

    /// <summary>The reasons, under the quantities' names in JSON: final_size, extinction/mean_time and quasi_stationary.</summary>
    public IReadOnlyDictionary<string, string> NotApplicable => LongRun.Reasons.AsReadOnly();

    internal LongRun LongRun { get; }

    /// <summary>Of the period that has most.</summary>
    internal int States { get; init; }

    /// <summary>A bound on the chances dropped as negligible.</summary>
    internal double LostMass { get; init; }

    internal static ExactSolution Transfer(Archive archive, ExactSolution? solution, ModelValues values)
    {
        double[] times = archive.Numbers(solution?.Times);
        var courses = Measure
            .All(values.Model)
            .ToDictionary(measure => measure, measure => archive.List(solution?.Course(measure), archive.Distribution));
        var longRun = LongRun.Transfer(archive, solution?.LongRun);
        return new(values, ExactSolver.TimelineFor(values, times), times, measure => courses[measure], longRun)
        {
            Extinction = archive.Optional(solution?.Extinction, archive.Numbers),
            FinalSize = longRun.FinalSize,
            Warnings = archive.Texts(solution?.Warnings),
            Step = archive.Optional(solution?.Step),
            CanReturn = archive.Flag(solution?.CanReturn),
            States = (int)archive.Whole(solution?.States),
            LostMass = archive.Number(solution?.LostMass),
            Quantities =
            [
                .. values.Model.Quantities.Select((_, place) => archive.List(solution?.Quantities[place], archive.RealDistribution)),
            ],
        };
    }
}
