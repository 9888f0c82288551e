using Sirkit.Estimation;

namespace Sirkit.Reports.Json;

internal sealed class EstimateJson(Estimate estimate)
{
    public double? Estimate => estimate.Value;

    public double? Se => estimate.StandardError;

    public double Lower => estimate.Lower;

    public double Upper => estimate.Upper;

    public static EstimateJson? Of(Estimate? estimate) => estimate is null ? null : new(estimate);

    public static Dictionary<string, EstimateJson> Named(IEnumerable<ProfiledEstimate> estimates) =>
        JsonTree.Named(estimates, each => each.Name, each => new EstimateJson(each.Estimate));
}

internal sealed class TestJson(HypothesisTest test)
{
    public double Statistic => test.Statistic;

    public int Df => test.DegreesOfFreedom;

    public double? PValue => test.PValue;
}
