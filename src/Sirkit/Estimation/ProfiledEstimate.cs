namespace Sirkit.Estimation;

/// <summary>A named estimate, with its profile for drawing where it has one. The profile is computed only when asked for.</summary>
internal sealed record ProfiledEstimate(string Name, Estimate Estimate, Lazy<(double Value, double Deviance)[]>? Curve = null)
{
    public ProfiledEstimate Map(string name, Func<double, double> function) => new(name, Estimate.Map(function));
}
