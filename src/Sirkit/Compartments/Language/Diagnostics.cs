using System.Text;

namespace Sirkit.Compartments.Language;

/// <summary>A stretch of one line. Lines count from 1 and columns from 0.</summary>
internal readonly record struct Place(int Line, int Column, int Length);

/// <summary>A fault in a model's text. Without a message it only follows from a fault that is already reported.</summary>
internal sealed class ModelError(Place place, string? message) : Exception(message)
{
    public Place Place => place;

    public bool IsConsequence { get; } = message is null;
}

/// <summary>A model's text, which can quote itself.</summary>
internal sealed class SourceText(string name, string text)
{
    private const int Shown = 110;

    public string Name => name;

    public string[] Lines { get; } = text.TrimStart('\uFEFF').Replace("\r\n", "\n", StringComparison.Ordinal).Split('\n', '\r');

    public string LineEnd { get; } = text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";

    /// <summary>The file, the line's number and the message, then the line itself with a caret under the place.</summary>
    public string Describe(Place place, string message)
    {
        string line = Lines[place.Line - 1].Replace('\t', ' ');
        int from = line.Length <= Shown ? 0 : Math.Clamp(place.Column - Shown / 2, 0, line.Length - Shown);
        int length = Math.Min(Shown, line.Length - from);
        return new StringBuilder(Invariant($"{name}, line {place.Line}: {message}\n    "))
            .Append(line, from, length)
            .Append("\n    ")
            .Append(' ', place.Column - from)
            .Append('^', Math.Clamp(place.Length, 1, Math.Max(1, from + length - place.Column)))
            .ToString();
    }
}

/// <summary>Gathers a model's faults, so that all are reported together.</summary>
internal sealed class Diagnostics(SourceText source)
{
    private const int MostShown = 20;

    // One for each place, since a statement over groups meets its fault once for every member.
    private readonly Dictionary<Place, string> _errors = [];

    public bool HasErrors => _errors.Count > 0;

    public void Add(Place place, string message) => _errors.TryAdd(place, message);

    /// <summary>Runs one check, and notes its fault in place of passing it on.</summary>
    public void Check(Action check)
    {
        try
        {
            if (_errors.Count < 10 * MostShown)
                check();
        }
        catch (ModelError error)
        {
            if (!error.IsConsequence)
                Add(error.Place, error.Message);
        }
    }

    public void ThrowIfAny()
    {
        if (!HasErrors)
            return;
        var shown = _errors
            .OrderBy(error => error.Key.Line)
            .ThenBy(error => error.Key.Column)
            .Take(MostShown)
            .Select(error => source.Describe(error.Key, error.Value));
        throw new InputException(string.Join('\n', shown) + (_errors.Count > MostShown ? "\nThere are more faults after these." : ""));
    }
}
