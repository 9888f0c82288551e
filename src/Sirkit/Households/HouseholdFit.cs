using Sirkit.Estimation;
using Sirkit.Households.Fitting;

namespace Sirkit.Households;

/// <summary>One model fitted to a household study.</summary>
public sealed class HouseholdFit
{
    internal HouseholdFit(
        FittedModel fitted,
        IReadOnlyList<ProfiledEstimate> estimates,
        ExpectedTable table,
        GoodnessOfFit goodnessOfFit,
        IReadOnlyList<string> warnings
    )
    {
        Fitted = fitted;
        Estimates = estimates;
        Table = table;
        GoodnessOfFit = goodnessOfFit;
        Warnings = [.. warnings];
        Parameters = estimates.ToDictionary(estimate => estimate.Name, estimate => estimate.Estimate).AsReadOnly();
        Expected = table.Rows.ToDictionary(row => row.Outcome, row => row.Expected).AsReadOnly();
    }

    /// <summary>The model.</summary>
    public HouseholdModel Model => Fitted.Model;

    /// <summary>
    /// The estimates by name: p and q; p1, q1, p2, ... for the general model; dispersion, a and b where Q is Beta(a, b); b for the
    /// community model; intercept, NAME and NAME=VALUE with covariates.
    /// </summary>
    public IReadOnlyDictionary<string, Estimate> Parameters { get; }

    /// <summary>
    /// The probability p that one case infects a given member; its mean where it varies, and with covariates its value at their reference
    /// levels and means. Null only for the general model when nobody was exposed to a single case.
    /// </summary>
    public Estimate? TransmissionProbability => Parameters.GetValueOrDefault(Model.Definition.RiskName);

    /// <summary>The maximum of Σ n log P(outcome), binomial coefficients included.</summary>
    public double LogLikelihood => Fitted.Maximum.Best.Value;

    /// <summary>Akaike's criterion, counting only the parameters that the data can determine. Lower is better.</summary>
    public double Aic => Fitted.Maximum.Aic;

    /// <summary>
    /// The expected number of households with each outcome. Where a size has more than 1,024 possible chains, only those observed or
    /// expected at least five times are listed.
    /// </summary>
    public IReadOnlyDictionary<HouseholdOutcome, double> Expected { get; }

    /// <summary>How well the expected counts match the observed.</summary>
    public GoodnessOfFit GoodnessOfFit { get; }

    /// <summary>Reasons to treat this fit with care. Those about the data are in <see cref="HouseholdStudy.Warnings"/>.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal FittedModel Fitted { get; }

    internal IReadOnlyList<ProfiledEstimate> Estimates { get; }

    internal ExpectedTable Table { get; }
}
