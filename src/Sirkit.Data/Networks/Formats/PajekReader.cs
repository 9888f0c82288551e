namespace Sirkit.Data.Networks.Formats;

/// <summary>Reads a Pajek network: its vertices, and then edges or arcs, one by one, as lists, or as a matrix.</summary>
internal sealed class PajekReader(GraphFile graph)
{
    private string _section = "";
    private int _matrixEntries;

    public static GraphFile Read(InputFile file, TextReader text, CancellationToken cancellationToken)
    {
        var graph = new GraphFile(file, "a Pajek file");
        var reader = new PajekReader(graph);
        int last = 1;
        foreach (var (line, words) in GraphFormats.Lines(text, cancellationToken).Where(each => each.Words[0] is not ['%' or '#', ..]))
        {
            last = line;
            if (words[0] is ['*', .. var section])
                reader.Start(section.ToUpperInvariant(), words, line);
            else
                reader.Add(words, line);
        }
        reader.FinishMatrix(last);
        return graph;
    }

    private void Start(string section, string[] words, int line)
    {
        FinishMatrix(line);
        bool isAside = _section is "PARTITION" or "VECTOR" or "CLUSTER" or "PERMUTATION";
        if (section == "NETWORK" && graph.Ids.Count > 0)
            throw graph.Error(line, "The file has more than one network. Save a single one.");

        // A partition or a vector has vertices of its own.
        if (section == "VERTICES" && isAside)
            return;
        _section = section;
        if (section != "VERTICES")
            return;
        graph.AddNodes(words.Length > 1 && long.TryParse(words[1], null, out long count) ? count : 0, line);
        if (words.Length > 2)
            graph.Notes.Add(UnusedColumns.IgnoredSides);
    }

    private void Add(string[] words, int line)
    {
        int Node(int word) =>
            word < words.Length ? graph.Find(words[word], line) : throw graph.Error(line, "An edge needs the numbers of two vertices.");
        bool isDirected = _section.StartsWith("ARCS", StringComparison.Ordinal);
        switch (_section)
        {
            case "VERTICES" when words.Length > 1:
                graph.Labels[Node(0)] = words[1];
                break;
            case "EDGES" or "ARCS":
                string? value = words.Length > 2 && !char.IsLetter(words[2].FirstOrDefault('c')) && words[2][0] != '[' ? words[2] : null;
                graph.AddValued(Node(0), Node(1), isDirected, value, line);
                break;
            case "EDGESLIST" or "ARCSLIST":
                for (int word = 1; word < words.Length; word++)
                    graph.AddValued(Node(0), Node(word), isDirected, value: null, line);
                break;
            case "MATRIX":
                Array.ForEach(words, entry => AddEntry(entry, line));
                break;
            case "VERTICES" or "PARTITION" or "VECTOR" or "CLUSTER" or "PERMUTATION":
                break;
            default:
                throw graph.Error(
                    line,
                    "This line is in no section that can be read. Those are *Vertices, *Edges, *Arcs, *Edgeslist, *Arcslist and *Matrix."
                );
        }
    }

    private void AddEntry(string entry, int line)
    {
        var (row, column) = Math.DivRem(_matrixEntries++, Math.Max(1, graph.Ids.Count));
        if (row >= graph.Ids.Count)
            throw graph.Error(line, "The matrix has more entries than its vertices allow.");
        graph.AddEntry(row, column, entry, line);
    }

    private void FinishMatrix(int line)
    {
        if (_section != "MATRIX")
            return;
        if (_matrixEntries != (long)graph.Ids.Count * graph.Ids.Count)
            throw graph.Error(line, "The matrix needs an entry for every pair of vertices.");
        graph.FinishEntries();
        _matrixEntries = 0;
    }
}
