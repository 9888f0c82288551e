using System.Numerics;
using Sirkit.Numerics;

namespace Sirkit.Ensembles;

/// <summary>
/// Writes a shard's results, or reads them. Each method writes the value that it is given and returns it, or ignores it and returns what it
/// reads, so one piece of code serves both ways. What goes through here is a released format: to change it, raise the parts' version and go
/// on reading the old one.
/// </summary>
internal sealed class Archive(BinaryWriter? writer, BinaryReader? reader)
{
    public const int FormatWithRisks = 3;
    public const int CurrentFormat = 3;

    /// <summary>That of the part that is read.</summary>
    public int Format { get; init; } = CurrentFormat;

    public bool IsReading => reader is not null;

    public long Whole(long? value)
    {
        writer?.Write7BitEncodedInt64(value!.Value);
        return reader?.Read7BitEncodedInt64() ?? value!.Value;
    }

    public double Number(double? value)
    {
        writer?.Write(value!.Value);
        return reader?.ReadDouble() ?? value!.Value;
    }

    public string Text(string? value)
    {
        writer?.Write(value!);
        return reader?.ReadString() ?? value!;
    }

    public bool Flag(bool? value) => Whole(value == true ? 1 : 0) == 1;

    public double? Optional(double? value) => Flag(value is not null) ? Number(value) : null;

    public T? Optional<T>(T? value, Func<T?, T> transfer)
        where T : class => Flag(value is not null) ? transfer(value) : null;

    public BigInteger Huge(BigInteger value)
    {
        byte[] bytes = value.ToByteArray();
        int length = (int)Whole(bytes.Length);
        writer?.Write(bytes);
        return reader is null ? value : new(reader.ReadBytes(length));
    }

    public T[] List<T>(IReadOnlyList<T>? items, Func<T?, T> transfer)
    {
        var result = new T[Whole(items?.Count)];
        for (int index = 0; index < result.Length; index++)
            result[index] = transfer(IsReading ? default : items![index]);
        return result;
    }

    public long[] Wholes(long[]? values) => List(values, value => Whole(value));

    public double[] Numbers(IReadOnlyList<double>? values) => List(values, value => Number(value));

    public string[] Texts(IReadOnlyList<string>? values) => List(values, Text);

    public Dictionary<string, T> Named<T>(IReadOnlyDictionary<string, T>? items, Func<T?, T> transfer) =>
        new(List(items?.ToList(), pair => KeyValuePair.Create(Text(pair.Key), transfer(pair.Value))));

    /// <summary>One that was solved for. A simulated one is kept as its <see cref="Histogram"/>.</summary>
    public CountDistribution Distribution(CountDistribution? exact) =>
        new(Numbers(exact?.Shares.ToArray()), Whole(exact?.First), 1, Number(exact?.Mean), Number(exact?.StandardDeviation))
        {
            Beyond = Number(exact?.Beyond),
        };

    /// <summary>One that was solved for. A simulated one is kept as its <see cref="RealSummary"/>.</summary>
    public RealDistribution RealDistribution(RealDistribution? exact)
    {
        var bins = List(exact?.Bins, bin => new RealBin(Number(bin.Least), Number(bin.Most), Number(bin.Share)));
        return new(bins, Number(exact?.Mean), Number(exact?.StandardDeviation));
    }
}
