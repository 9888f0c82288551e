namespace Sirkit.Requests;

/// <summary>Finds the parts that a path stands for.</summary>
internal static class PartFiles
{
    public static string RoundFolder(string folder, int round) => round == 1 ? folder : Path.Combine(folder, Invariant($"round-{round}"));

    /// <summary>A file itself, or a folder's own parts.</summary>
    public static string[] At(string path)
    {
        if (!Directory.Exists(path))
            return [path];
        string[] found = In(path);
        return found.Length > 0
            ? found
            : throw new InputException($"{path}: The folder has no .part files. If tasks failed, their logs say why.");
    }

    /// <summary>Those at some paths, and those in the folders of their later rounds, unless these are among the paths anyway.</summary>
    public static string[] WithLaterRounds(IReadOnlyList<string> paths)
    {
        string[] named = [.. paths.SelectMany(At)];
        var later = paths.SelectMany(LaterFolders).SelectMany(In);
        return [.. named, .. later.ExceptBy(named.Select(Path.GetFullPath), Path.GetFullPath)];
    }

    private static IEnumerable<string> LaterFolders(string path) =>
        Enumerable.InfiniteSequence(start: 2, step: 1).Select(round => RoundFolder(path, round)).TakeWhile(Directory.Exists);

    private static string[] In(string folder) => [.. Directory.GetFiles(folder, "*.part").Order(StringComparer.Ordinal)];
}
