using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Households.Fitting;

namespace Sirkit.Households.Planning;

/// <summary>How one parameter's estimates and intervals behaved over many simulated studies.</summary>
internal sealed class ParameterPrecision(string name, double truth) : IMergeable<ParameterPrecision>
{
    public string Name => name;

    public double Truth => truth;

    /// <summary>Of the studies that gave an interval, those whose interval held the truth.</summary>
    public Tally Coverage { get; } = new();

    public Tally OnBoundary { get; } = new();

    /// <summary>Over the studies with a finite estimate.</summary>
    public ExactMean Estimate { get; } = new();

    /// <summary>Over the studies with a finite interval.</summary>
    public ExactMean Width { get; } = new();

    public void Add(Estimate estimate)
    {
        Coverage.Add(estimate.Lower <= truth && truth <= estimate.Upper);
        OnBoundary.Add(estimate.IsOnBoundary);
        if (estimate.Value is { } value && double.IsFinite(value))
            Estimate.Add(value);
        if (double.IsFinite(estimate.Upper - estimate.Lower))
            Width.Add(estimate.Upper - estimate.Lower);
    }

    public void Merge(ParameterPrecision other)
    {
        Coverage.Merge(other.Coverage);
        OnBoundary.Merge(other.OnBoundary);
        Estimate.Merge(other.Estimate);
        Width.Merge(other.Width);
    }

    public void Transfer(Archive archive)
    {
        Coverage.Transfer(archive);
        OnBoundary.Transfer(archive);
        Estimate.Transfer(archive);
        Width.Transfer(archive);
    }
}

/// <summary>What a planned study can expect of its intervals, found by simulating it many times and fitting the true model to each.</summary>
internal sealed class Precision(StudyPlan plan) : IMergeable<Precision>
{
    public IReadOnlyList<ParameterPrecision> Parameters { get; } =
    [.. plan.Truth.Select(truth => new ParameterPrecision(truth.Name, truth.Value))];

    /// <summary>Of all the runs, those whose fit did not converge.</summary>
    public Tally Failures { get; } = new();

    public static Precision Of(StudyPlan plan, double level, long seed, Ensemble ensemble)
    {
        var simulate = plan.Prepare();
        var options = new HouseholdFitOptions
        {
            Level = level,
            Generations = plan.Generations,
            Sampling = plan.Primaries == 0 ? plan.Sampling : null,
            Seed = seed,
        };
        return ensemble.RunEach(
            () => new Precision(plan),
            (run, precision) =>
            {
                try
                {
                    var fitted = FittedModel.Of(plan.Model, new StudyDesign(simulate(seed, run), options), ensemble.CancellationToken);
                    foreach (var (index, parameter) in fitted.Parameters.Parameters.Index())
                    {
                        precision
                            .Parameters.FirstOrDefault(each => each.Name == parameter.Name)
                            ?.Add(fitted.Maximum.Estimate(index).Estimate);
                    }
                    precision.Failures.Add(false);
                }
                catch (ComputationException)
                {
                    precision.Failures.Add(true);
                }
            }
        );
    }

    public void Merge(Precision other)
    {
        Failures.Merge(other.Failures);
        foreach (var (own, theirs) in Parameters.Zip(other.Parameters))
            own.Merge(theirs);
    }

    public void Transfer(Archive archive)
    {
        Failures.Transfer(archive);
        foreach (var parameter in Parameters)
            parameter.Transfer(archive);
    }
}
