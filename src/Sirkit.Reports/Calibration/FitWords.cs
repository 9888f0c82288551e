using Sirkit.Estimation;
using Sirkit.Reports.Description;
using Sirkit.Results;

namespace Sirkit.Reports.Calibration;

/// <summary>What the parts of a fit's report say alike.</summary>
internal static class FitWords
{
    public static bool IsWide((double Lower, double Upper) spread) => spread.Upper > 1.5 * spread.Lower;

    public static string When(this FitOutlook outlook, double time) => CourseShapes.When(outlook.Calendar, time);

    /// <summary>"R0", or with schedules "R0 from" a time.</summary>
    public static IEnumerable<ProfiledEstimate> R0s(this FitOutlook outlook)
    {
        var periods = outlook.Fit.Periods;
        return periods.Select(period => new ProfiledEstimate(
            periods.Count == 1 ? "R0" : $"R0 from {outlook.When(period.From)}",
            period.Estimate
        ));
    }
}
