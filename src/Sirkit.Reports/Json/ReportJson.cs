namespace Sirkit.Reports.Json;

/// <summary>A result's own keys, and then those that every report has.</summary>
internal sealed class ReportJson<TResult>(Report report, TResult result)
    where TResult : class
{
    [Inline]
    public TResult Result => result;

    [OmitNull]
    public string? Scenario => report.Scenario;

    [OmitNull]
    public long? Seed => report.Seed;

    public IReadOnlyList<string> Findings => report.Findings;

    public IReadOnlyList<string> Warnings => report.Warnings;
}
