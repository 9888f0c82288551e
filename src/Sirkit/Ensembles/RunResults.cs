namespace Sirkit.Ensembles;

/// <summary>Each run's own result, by its number.</summary>
internal sealed class RunResults<T>(Func<Archive, T?, T>? transfer) : IMergeable<RunResults<T>>
{
    public List<(long Run, T Result)> Items { get; private set; } = [];

    public T[] InOrder() => [.. Items.OrderBy(item => item.Run).Select(item => item.Result)];

    public void Merge(RunResults<T> other) => Items.AddRange(other.Items);

    public void Transfer(Archive archive) =>
        Items = [.. archive.List(Items, item => (archive.Whole(item.Run), transfer!(archive, item.Result)))];
}
