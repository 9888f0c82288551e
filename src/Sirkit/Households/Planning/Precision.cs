using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Households.Fitting;
using Sirkit.Households.People;

namespace Sirkit.Households.Planning;

/// <summary>How one parameter's estimates and intervals behaved over many simulated studies.</summary>
internal sealed class ParameterPrecision(string name, double truth, bool isRatio) : IMergeable<ParameterPrecision>
{
    public string Name => name;

    public double Truth => truth;

    /// <summary>Of the studies that gave an interval, those whose interval held the truth.</summary>
    public Tally Coverage { get; } = new();

    public Tally OnBoundary { get; } = new();

    /// <summary>For a hazard ratio, the studies whose interval left out 1; otherwise null.</summary>
    public Tally? Power { get; } = isRatio ? new() : null;

    /// <summary>Over the studies with a finite estimate.</summary>
    public ExactMean Estimate { get; } = new();

    /// <summary>Over the studies with a finite interval.</summary>
    public ExactMean Width { get; } = new();

    public void Add(Estimate estimate)
    {
        Coverage.Add(estimate.Lower <= truth && truth <= estimate.Upper);
        Power?.Add(estimate.Lower > 1 || estimate.Upper < 1);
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
        Power?.Merge(other.Power!);
    }

    public void Transfer(Archive archive)
    {
        Coverage.Transfer(archive);
        OnBoundary.Transfer(archive);
        Estimate.Transfer(archive);
        Width.Transfer(archive);
        Power?.Transfer(archive);
    }
}

/// <summary>What a planned study can expect of its intervals, found by simulating it many times and fitting the true model to each.</summary>
internal sealed class Precision(StudyPlan plan) : IMergeable<Precision>
{
    public IReadOnlyList<ParameterPrecision> Parameters { get; } =
    [.. plan.Truth.Select(truth => new ParameterPrecision(truth.Name, truth.Value, isRatio: plan.People?.Ratios.Contains(truth) == true))];

    /// <summary>Of all the runs, those whose fit did not converge.</summary>
    public Tally Failures { get; } = new();

    public static Precision Of(StudyPlan plan, double level, long seed, Ensemble ensemble)
    {
        var simulate = plan.Prepare();
        var options = plan.FitOptions(level, seed);
        return ensemble.RunEach(
            () => new Precision(plan),
            (run, precision) =>
            {
                try
                {
                    foreach (var fitted in Fit(plan, simulate(seed, run), options, ensemble.CancellationToken))
                        precision.Parameters.FirstOrDefault(each => each.Name == fitted.Name)?.Add(fitted.Estimate);
                    precision.Failures.Add(false);
                }
                catch (Exception error) when (error is ComputationException || (error is InputException && plan.People is not null))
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

    private static IEnumerable<ProfiledEstimate> Fit(
        StudyPlan plan,
        HouseholdStudy study,
        HouseholdFitOptions options,
        CancellationToken cancellationToken
    )
    {
        if (plan.People is null)
            return FittedModel.Of(plan.Model, new StudyDesign(study, options), cancellationToken).Maximum.Estimates();
        var model = new PersonFitter(study, options, cancellationToken).Join(plan.Model);
        return new PersonFit(
            model,
            options.People,
            options.Level,
            new Ensemble(1, Threads: 1, Progress: null, cancellationToken)
        ).Estimates;
    }
}
