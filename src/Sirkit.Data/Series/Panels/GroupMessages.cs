using System.Text.RegularExpressions;

namespace Sirkit.Data.Series.Panels;

/// <summary>Messages about each of many series. Those that differ only in their numbers and dates are given once.</summary>
internal sealed partial class GroupMessages(int groups)
{
    private readonly List<(string? Label, string Text)> _messages = [];

    public void Add(string? label, IEnumerable<string> texts) => _messages.AddRange(texts.Select(text => (label, text)));

    public IEnumerable<string> Summary()
    {
        foreach (var kind in _messages.GroupBy(message => Numbers().Replace(message.Text, "#")))
        {
            var (label, text) = kind.First();
            string[] others = [.. kind.Select(message => message.Label).OfType<string>().Distinct().Skip(1)];
            if (label is null || (others.Length + 1 == groups && kind.All(message => message.Text == text)))
                yield return text;
            else if (others.Length == 0)
                yield return $"In {Prose.Quote(label)}: {text}";
            else
                yield return $"In {Prose.Quote(label)}: {text} The like holds for {Prose.List(others.Select(Prose.Quote), most: 4)}.";
        }
    }

    // A number or a date, or a list of them.
    [GeneratedRegex(@"\d(?:[-\d,.: ]|and |more)*")]
    private static partial Regex Numbers();
}
