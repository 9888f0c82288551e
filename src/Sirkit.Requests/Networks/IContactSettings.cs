using Sirkit.Data;

namespace Sirkit.Requests;

/// <summary>The settings that say what the rows of an edge list mean.</summary>
internal interface IContactSettings
{
    string? Weights { get; }

    bool Directed { get; }

    string? Times { get; }

    ContactTimeUnit? TimeUnit { get; }

    double? ContactLength { get; }

    double? Repeat { get; }

    bool? Header { get; }

    int? Nodes { get; }

    static ContactOptions OptionsOf(IContactSettings settings) =>
        new()
        {
            Weights = settings.Weights,
            IsDirected = settings.Directed,
            Times = settings.Times,
            TimeUnit = settings.TimeUnit,
            ContactLength = settings.ContactLength,
            Repeat = settings.Repeat,
            HasHeader = settings.Header,
            Nodes = settings.Nodes,
        };
}
