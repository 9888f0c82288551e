namespace Sirkit.Requests;

/// <summary>What will be asked of a result besides its text, so that a request can skip needless work, and refuse before it starts.</summary>
[Flags]
public enum Extras
{
    /// <summary>Only the report's text and warnings, and the result's own members.</summary>
    None = 0,

    /// <summary>The report's JSON, table, charts and page.</summary>
    Details = 1,

    /// <summary>A simulation's single runs.</summary>
    Paths = 2,

    /// <summary>A fitted model's text.</summary>
    ModelText = 4,

    /// <summary>A posterior's draws.</summary>
    Draws = 8,

    /// <summary>A forecast's quantiles, in the layout of forecast hubs.</summary>
    Quantiles = 16,

    /// <summary>Who may have infected each case in a household.</summary>
    Sources = 32,

    /// <summary>Each person's risk on a network.</summary>
    People = 64,

    /// <summary>Who infected whom on a network.</summary>
    Tree = 128,

    /// <summary>What became of each of a model's places.</summary>
    Places = 256,
}

/// <summary>What surrounds a request, and has no bearing on its numbers.</summary>
public sealed class RequestContext
{
    /// <summary>Where the files that a request names are found.</summary>
    public FileSource Files
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = FileSource.Disk;

    /// <summary>Told the fraction done.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>What will be asked of the result.</summary>
    public Extras Extras { get; init; } = Extras.Details;

    /// <summary>The command or call that repeats the result, for the foot of its page.</summary>
    public string? Command { get; init; }
}
