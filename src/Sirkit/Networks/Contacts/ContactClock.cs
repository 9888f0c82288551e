namespace Sirkit.Networks.Contacts;

/// <summary>What the times of a list of contacts mean. All its lengths are in the list's own unit.</summary>
/// <param name="Contacts">How many there are.</param>
/// <param name="Last">The time of the last, from the first.</param>
/// <param name="Gap">The least between two different times.</param>
internal sealed record ContactClock(int Contacts, double Last, double Gap)
{
    /// <summary>Null if the times are in whatever unit the rates are.</summary>
    public TimeUnit? Unit { get; init; }

    /// <summary>The day number of the first contact, with its fraction, if the list has dates.</summary>
    public double? FirstDay { get; init; }

    /// <summary>Of one contact, if that was given.</summary>
    public double? GivenLength { get; init; }

    /// <summary>After which the list starts again; null if it does not.</summary>
    public double? Period { get; init; }

    public double Length => GivenLength ?? Gap;

    /// <summary>The time that one pass of the list stands for.</summary>
    public double Span => Period ?? Last + Length;
}
