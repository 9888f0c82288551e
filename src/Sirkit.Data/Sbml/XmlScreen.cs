namespace Sirkit.Data.Sbml;

/// <summary>Refuses, before it is parsed, XML whose parsing would take time out of proportion to its size.</summary>
internal static class XmlScreen
{
    public static void Check(string text, string file)
    {
        if (text.Length > SbmlLimits.Characters)
            throw new InputException($"{file}: An SBML file may have up to {Prose.Count(SbmlLimits.Characters)} characters.");
        foreach (var range in text.AsSpan().Split('<'))
        {
            if (CountAttributes(text.AsSpan()[range]) <= SbmlLimits.Attributes)
                continue;
            int line = LineAt(text, range.Start.Value);
            throw new InputException(Invariant($"{file}, line {line}: An element may have up to {SbmlLimits.Attributes} attributes."));
        }
    }

    public static int LineAt(string text, int position) => text.AsSpan(0, position).Count('\n') + 1;

    // Each has its value in quotes, and the tag ends at the first > outside them.
    private static int CountAttributes(ReadOnlySpan<char> tag)
    {
        if (tag is ['!' or '?', ..])
            return 0;
        int count = 0;
        while (tag.IndexOfAny("\"'>") is >= 0 and int opening && tag[opening] != '>')
        {
            int length = tag[(opening + 1)..].IndexOf(tag[opening]);
            if (length < 0)
                break;
            tag = tag[(opening + length + 2)..];
            count++;
        }
        return count;
    }
}
