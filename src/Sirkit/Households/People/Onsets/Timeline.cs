namespace Sirkit.Households.People.Onsets;

/// <summary>A member whose onset is summed over.</summary>
/// <param name="Member">Their place in the household.</param>
/// <param name="Days">What it may be, perhaps <see cref="Outbreaks.Never"/>.</param>
internal sealed record HiddenOnset(int Member, int[] Days);

/// <summary>Ways to fill in a household's hidden onsets. The likelihood is their weighted sum.</summary>
/// <param name="Days">By way, and then by hidden onset.</param>
/// <param name="LogWeights">0 for each if all ways are listed.</param>
internal sealed record Completions(int[] Days, double[] LogWeights)
{
    /// <summary>The one way where nothing is hidden.</summary>
    public static Completions Only { get; } = new([], [0]);

    public int Count => LogWeights.Length;
}

/// <summary>A household's onsets and follow-up, in days from its first known onset.</summary>
internal sealed class Timeline : CodedHousehold
{
    /// <summary>Stands for the onset of a member who is left out for now.</summary>
    public const int Absent = Outbreaks.Never + 1;

    /// <summary>With the primary cases and the statuses that the model goes by.</summary>
    public required Household Household { get; init; }

    /// <summary>The day in the file that is 0 here; null if it has none.</summary>
    public required int? Origin { get; init; }

    /// <summary><see cref="Outbreaks.Never"/> for those who escaped, and <see cref="Absent"/> for a hidden one.</summary>
    public required int[] Onsets { get; init; }

    /// <summary>Each member's last day at risk; null where that follows from the first onset.</summary>
    public required int?[] Ends { get; init; }

    public required int FollowUp { get; init; }

    public required bool[] IsPrimary { get; init; }

    /// <summary>A hidden primary case comes first.</summary>
    public required HiddenOnset[] Hidden { get; init; }

    public Completions Completions { get; set; } = Completions.Only;

    public bool HasHiddenStart => Hidden is [var first, ..] && IsPrimary[first.Member];

    /// <summary>How many ways there are to fill in the hidden onsets.</summary>
    public double AllWays => Hidden.Aggregate(1.0, (ways, hidden) => ways * hidden.Days.Length);

    /// <summary>The most days from an onset to a day at risk.</summary>
    public int Span
    {
        get
        {
            int[] days = [.. Onsets.Concat(Hidden.SelectMany(hidden => hidden.Days)).Where(day => day < Outbreaks.Never), 0];
            return Math.Max(days.Max(), Ends.Max(end => end ?? FollowUp)) - days.Min();
        }
    }
}
