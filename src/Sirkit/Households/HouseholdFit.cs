using Sirkit.Estimation;
using Sirkit.Households.Fitting;

namespace Sirkit.Households;

/// <summary>One model fitted to a household study.</summary>
public sealed class HouseholdFit
{
    internal HouseholdFit(
        HouseholdModel model,
        LikelihoodSurface maximum,
        IReadOnlyList<ProfiledEstimate> estimates,
        ExpectedTable table,
        IReadOnlyList<string> warnings
    )
    {
        Model = model;
        Maximum = maximum;
        Estimates = estimates;
        Table = table;
        GoodnessOfFit = new(table.Pearson, table.Cells, bootstrapPValue: null, bootstrapRuns: 0);
        Warnings = [.. warnings];
        Parameters = estimates.ToDictionary(estimate => estimate.Name, estimate => estimate.Estimate).AsReadOnly();
        Expected = table.Rows.ToDictionary(row => row.Outcome, row => row.Expected).AsReadOnly();
    }

    /// <summary>The model.</summary>
    public HouseholdModel Model { get; }

    /// <summary>
    /// The estimates by name: p and q; p1, q1, p2, ... for the general model; dispersion, a and b where Q is Beta(a, b); b for the
    /// community model; intercept, NAME and NAME=VALUE with covariates; hazard ratios such as "susceptibility age=child", and community,
    /// serial_mean and serial_sd, in the models of people.
    /// </summary>
    public IReadOnlyDictionary<string, Estimate> Parameters { get; }

    /// <summary>
    /// The probability p that one case infects a given member; its mean where it varies, and with covariates its value at their reference
    /// levels and means. Null only for the general model when nobody was exposed to a single case.
    /// </summary>
    public Estimate? TransmissionProbability => Parameters.GetValueOrDefault(Model.Definition.RiskName);

    /// <summary>The maximum of Σ n log P(outcome), binomial coefficients included.</summary>
    public double LogLikelihood => Maximum.Best.Value;

    /// <summary>Akaike's criterion, counting only the parameters that the data can determine. Lower is better.</summary>
    public double Aic => Maximum.Aic;

    /// <summary>
    /// The expected number of households with each outcome. Where a size has more than 1,024 possible chains, only those observed or
    /// expected at least five times are listed.
    /// </summary>
    public IReadOnlyDictionary<HouseholdOutcome, double> Expected { get; }

    /// <summary>How well the expected counts match the observed.</summary>
    public GoodnessOfFit GoodnessOfFit { get; internal init; }

    /// <summary>Reasons to treat this fit with care. Those about the data are in <see cref="HouseholdStudy.Warnings"/>.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>For a model of people, one minus the hazard ratio of the vaccinated, by names such as "susceptibility vaccinated=yes".</summary>
    public IReadOnlyDictionary<string, Estimate> VaccineEffectiveness =>
        (ByPerson?.Vaccines ?? []).ToDictionary(vaccine => vaccine.Name, vaccine => vaccine.Effectiveness);

    internal LikelihoodSurface Maximum { get; }

    /// <summary>Null for a model of counts.</summary>
    internal People.PersonFit? ByPerson { get; init; }

    /// <summary>For onsets: the contacts' by the day after their household's first.</summary>
    internal (long Observed, double Expected)[] Lags { get; init; } = [];

    /// <summary>For a model of counts.</summary>
    internal FittedModel Fitted
    {
        get => field ?? throw new InvalidOperationException("This is a model of people.");
        init;
    }

    internal IReadOnlyList<ProfiledEstimate> Estimates { get; }

    internal ExpectedTable Table { get; }
}
