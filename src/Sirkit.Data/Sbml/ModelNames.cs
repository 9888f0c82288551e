namespace Sirkit.Data.Sbml;

/// <summary>Gives each SBML id its name in the model, and makes up names that clash with none.</summary>
internal sealed class ModelNames
{
    // These are built in, or would be read as a part of the statement or the expression around them.
    private static readonly string[] Reserved = ["t", "pi", "and", "or", "not", "after", "moves"];

    private readonly HashSet<string> _taken = [.. Reserved];
    private readonly Dictionary<string, int> _lastNumbers = [];

    /// <summary>The ids that could not be kept.</summary>
    public List<(string Id, string Name)> Renamed { get; } = [];

    public static string IdOf(Element element)
    {
        string id = element.Required("id");
        bool isWord = id.Length > 0 && !char.IsAsciiDigit(id[0]) && id.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_');
        if (!isWord || id.Length > SbmlLimits.WordLength)
        {
            throw element.Error(
                $"{Prose.Quote(id)} is not an id, which has up to {SbmlLimits.WordLength} letters, digits and underscores, and no digit first."
            );
        }
        return id;
    }

    /// <summary>Keeps an id from being made up. All must be reserved before any name is given.</summary>
    public void Reserve(string id) => _taken.Add(id);

    public string Of(string id)
    {
        if (!Reserved.Contains(id))
            return id;
        string name = Fresh(id + "_");
        Renamed.Add((id, name));
        return name;
    }

    public string Fresh(string wanted)
    {
        string name = wanted;
        while (!_taken.Add(name))
        {
            _lastNumbers[wanted] = _lastNumbers.GetValueOrDefault(wanted, 1) + 1;
            name = Invariant($"{wanted}_{_lastNumbers[wanted]}");
        }
        return name;
    }
}
