namespace Sirkit.Estimation;

internal static class EstimateCautions
{
    /// <summary>Warnings for the estimates that lie on a boundary, and for those that the data cannot determine.</summary>
    public static IEnumerable<string> Of(IReadOnlyList<ProfiledEstimate> estimates)
    {
        string[] bounded =
        [
            .. estimates
                .Where(each => each.Estimate.IsOnBoundary)
                .Select(each => $"{each.Name} = {Prose.Number(each.Estimate.Value!.Value)}"),
        ];
        if (bounded.Length > 0)
        {
            string consequence =
                bounded.Length == 1
                    ? "its interval is one-sided and it has no standard error"
                    : "their intervals are one-sided and they have no standard errors";
            yield return $"{Prose.List(bounded, most: 4)}, on the boundary: {consequence}.";
        }
        string[] unknown = [.. estimates.Where(each => each.Estimate.Value is null).Select(each => each.Name)];
        if (unknown.Length > 0)
            yield return $"These data cannot estimate {Prose.List(unknown, most: 6)}: a whole range of values fits equally well, so only an interval is given.";
    }
}
