using System.Globalization;
using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Filtering;
using Sirkit.Estimation.Noisy;

namespace Sirkit.Data;

/// <summary>
/// A stochastic fit's journal, as a file of text that only grows. Its first line names the fit and its seed. Each other holds one estimate,
/// and one that was cut short is passed over.
/// </summary>
internal sealed class CheckpointFile(string path) : IJournalStore, IDisposable
{
    private const string Opening = "Sirkit checkpoint";

    private readonly Lock _writing = new();
    private readonly List<KeyValuePair<long, NoisyValue>> _earlier = [];
    private FileStream? _file;

    public IEnumerable<KeyValuePair<long, NoisyValue>> Earlier => _earlier;

    /// <summary>Reads the file or starts it, and returns the fit's seed.</summary>
    /// <param name="problem">The fit.</param>
    /// <param name="seed">The one that was given, if any.</param>
    /// <param name="draw">Gives a new one.</param>
    /// <exception cref="InputException">The file cannot be written, or is not that of this fit.</exception>
    public long Open(FitProblem problem, long? seed, Func<long> draw)
    {
        try
        {
            _file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
            string name = $"{Opening} {Fingerprint(problem)} ";
            if (_file.Length > 0)
                return Resume(name, seed);
            long chosen = seed ?? draw();
            Write(Invariant($"{name}{chosen}"));
            return chosen;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: The checkpoint cannot be opened. {error.Message}", error);
        }
    }

    // A full disk must not end a fit that can do without the file.
    public void Add(long key, NoisyValue value)
    {
        lock (_writing)
        {
            try
            {
                Write(Invariant($"{key} {value.Value:R} {value.Roughness:R} {value.Reach:R} ."));
            }
            catch (IOException)
            {
                Dispose();
            }
        }
    }

    public void Dispose()
    {
        _file?.Dispose();
        _file = null;
    }

    // Of all that an estimate of the likelihood depends on, other than its key.
    private static string Fingerprint(FitProblem problem)
    {
        string version = typeof(CheckpointFile).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        var data = problem.Data.SelectMany(datum =>
            new[] { datum.Reading.Series, datum.Reading.Time, datum.Value, problem.Alignment.PeriodOf(datum.Reading) }
        );
        var series = problem.Model.Graph.Columns.SelectMany(column => column.Knots.Concat(column.Values));
        var columns = problem.Series.Columns.OrderBy(column => column.Key, StringComparer.Ordinal).SelectMany(column => column.Value);
        double[] numbers = [problem.Step ?? 0, .. problem.Values.Nodes, .. data, .. series, .. columns];
        string words = string.Join(
            '\n',
            [version, $"{problem.Options.Engine}", .. problem.Unknowns.Select(unknown => unknown.Name), .. problem.Model.Source.Lines]
        );
        byte[] bytes = [.. Encoding.UTF8.GetBytes(words), .. numbers.SelectMany(BitConverter.GetBytes)];
        return Convert.ToHexStringLower(SHA256.HashData(bytes));
    }

    private long Resume(string name, long? seed)
    {
        using var reader = new StreamReader(_file!, leaveOpen: true);
        string first = reader.ReadLine() ?? "";
        if (!first.StartsWith(Opening, StringComparison.Ordinal))
            throw new InputException($"{path}: This is not a checkpoint, and was left as it is. Give `checkpoint` the name of a new file.");
        long kept = 0;
        if (
            !first.StartsWith(name, StringComparison.Ordinal)
            || !long.TryParse(first[name.Length..], CultureInfo.InvariantCulture, out kept)
            || kept != (seed ?? kept)
        )
        {
            throw new InputException(
                $"{path}: This checkpoint is of another model, data, engine, seed or version of Sirkit. Delete it, or name a new file."
            );
        }

        while (reader.ReadLine() is { } line)
            Read(line);
        Write("");
        return kept;
    }

    private void Read(string line)
    {
        static double? Number(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : null;
        if (
            line.Split(' ') is not [var key, var value, var roughness, var reach, "."]
            || !long.TryParse(key, CultureInfo.InvariantCulture, out long whole)
        )
        {
            return;
        }

        if ((Number(value), Number(roughness), Number(reach)) is ({ } log, { } rough, { } far))
            _earlier.Add(new(whole, new NoisyValue(log, rough, far)));
    }

    private void Write(string line) => _file?.Write(Encoding.UTF8.GetBytes(line + "\n"));
}
