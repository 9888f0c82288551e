using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Notes what an edge list says beyond who met whom, so that none of it is dropped without a word.</summary>
internal sealed class UnusedColumns(EdgeColumns columns, IEnumerable<int> filtered)
{
    public const string IgnoredDirection =
        "The file marks its edges as directed. The direction is ignored, so infection can pass either way, unless `directed` is given.";
    public const string IgnoredSides =
        "The file marks the network as bipartite. That is ignored: both sides count as people, and a name on both sides as one person.";

    private static readonly string[] DirectedHeaders = ["infector", "infectee"];

    private readonly int[] _used = [columns.First, columns.Second, columns.Weights?.Index ?? -1, columns.Times?.Index ?? -1, .. filtered];
    private readonly SortedDictionary<int, string> _samples = [];
    private bool _hasDirectedRow;

    public static string NotUsed(IEnumerable<string> names, ContactOptions contacts)
    {
        string meaning = contacts switch
        {
            { Weights: null, Times: null } =>
                " Without `weights` or `times`, every edge lasts and is like any other, even with a weight of 0.",
            { Weights: null } => " Without `weights`, every contact is like any other.",
            { Times: null } => " Without `times`, every edge lasts.",
            _ => "",
        };
        return $"Not used: {Prose.List(names, most: 8)}.{meaning}";
    }

    public void Note(Row row)
    {
        for (int index = columns.HasRowNumbers ? 1 : 0; index < row.Count; index++)
        {
            if (index == columns.First || index == columns.Second || row[index] is [] or "{}")
                continue;
            _hasDirectedRow |= row[index].Equals("directed", StringComparison.OrdinalIgnoreCase);
            if (!_samples.ContainsKey(index))
                _samples[index] = row[index].ToString();
        }
    }

    public IEnumerable<string> Warnings(EdgeComments comments, ContactOptions contacts)
    {
        string[] unused = [.. _samples.Where(sample => !_used.Contains(sample.Key)).Select(sample => Describe(sample.Key, sample.Value))];
        if (unused.Length > 0)
            yield return $"{NotUsed(unused, contacts)} `where` can choose rows by such a column.";
        bool hasDirectedHeader = columns.Header?.Names.Any(name => DirectedHeaders.Contains(Header.Key(name))) == true;
        if ((_hasDirectedRow || hasDirectedHeader || comments.SayDirected) && !contacts.IsDirected)
            yield return IgnoredDirection;
        if (comments.SayBipartite)
            yield return IgnoredSides;
    }

    private string Describe(int index, string sample) =>
        columns.Header?.Names.ElementAtOrDefault(index) is [_, ..] name
            ? Prose.Quote(name)
            : Invariant($"column {index + 1} ({Prose.Quote(sample)})");
}
