namespace Sirkit.Data.Networks.Formats;

/// <summary>Reads a square matrix in the Matrix Market format, whether it lists its entries or gives them all, column by column.</summary>
internal static class MatrixMarketReader
{
    public static GraphFile Read(InputFile file, TextReader text, CancellationToken cancellationToken)
    {
        var graph = new GraphFile(file, "a Matrix Market file");
        using var lines = GraphFormats.Lines(text, cancellationToken).GetEnumerator();
        lines.MoveNext();
        string[] banner = [.. lines.Current.Words.Select(word => word.ToUpperInvariant())];
        if (banner is not [_, "MATRIX", "COORDINATE" or "ARRAY", "REAL" or "DOUBLE" or "INTEGER" or "PATTERN", "GENERAL" or "SYMMETRIC"])
            throw graph.Error(lines.Current.Line, "The matrix must be real, integer or a pattern, and general or symmetric.");
        bool isListed = banner[2] == "COORDINATE";
        bool isSymmetric = banner[4] == "SYMMETRIC";
        bool NextData()
        {
            bool hasMore = lines.MoveNext();
            while (hasMore && lines.Current.Words[0] is ['%', ..])
                hasMore = lines.MoveNext();
            return hasMore;
        }

        int sizeLine = NextData() ? lines.Current.Line : throw graph.Error(1, "The matrix has no size.");
        long expected = ReadSize(graph, lines.Current.Words, sizeLine, isListed, isSymmetric);
        using var places = Places(graph.Ids.Count, isSymmetric).GetEnumerator();
        long found = 0;
        while (NextData())
        {
            var (line, words) = lines.Current;
            found++;
            if (isListed && words.Length >= (banner[3] == "PATTERN" ? 2 : 3))
                graph.AddEntry(graph.Find(words[0], line), graph.Find(words[1], line), words.ElementAtOrDefault(2) ?? "1", line);
            else if (!isListed && words.Length == 1 && places.MoveNext())
                graph.AddEntry(places.Current.Row, places.Current.Column, words[0], line);
            else
                throw graph.Error(line, "This is not an entry of the matrix that the first lines describe.");
        }
        if (found != expected)
        {
            throw graph.Error(
                sizeLine,
                $"The matrix should have {Prose.Count(expected, "entry", "entries")}, and has {Prose.Count(found)}."
            );
        }

        graph.FinishEntries();
        if (isSymmetric)
            graph.DropDirections();
        return graph;
    }

    // Returns the number of entries.
    private static long ReadSize(GraphFile graph, string[] words, int line, bool isListed, bool isSymmetric)
    {
        long[] sizes = [.. words.Select(word => long.TryParse(word, null, out long size) ? size : -1)];
        if (sizes.Length != (isListed ? 3 : 2) || sizes[0] != sizes[1])
            throw graph.Error(line, "The matrix must be square, with a row and a column for each person.");
        graph.AddNodes(sizes[0], line);
        if (isListed)
            return sizes[2];
        return isSymmetric ? sizes[0] * (sizes[0] + 1) / 2 : sizes[0] * sizes[0];
    }

    private static IEnumerable<(int Row, int Column)> Places(int size, bool isSymmetric)
    {
        for (int column = 0; column < size; column++)
        {
            for (int row = isSymmetric ? column : 0; row < size; row++)
                yield return (row, column);
        }
    }
}
