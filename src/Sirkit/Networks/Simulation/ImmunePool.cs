using Sirkit.Numerics;

namespace Sirkit.Networks.Simulation;

/// <summary>
/// Says who is immune as each node is met, drawing without replacement so that the number is exact. By degree, all above some degree are
/// immune and only those at it are drawn.
/// </summary>
internal struct ImmunePool
{
    private readonly int? _degree;
    private long _people;
    private long _immune;

    /// <summary>The given first cases are left out of it.</summary>
    public ImmunePool(ContactNetwork network, long immune, bool isByDegree, int[] first)
    {
        IsUsed = immune > 0;
        _people = network.NodeCount - first.Length;
        _immune = immune;
        if (!IsUsed || !isByDegree)
            return;
        long[] counts = [.. network.Degrees.Counts!];
        Array.ForEach(first, node => counts[network.Degree(node)]--);
        int degree = counts.Length - 1;
        while (_immune > counts[degree])
            _immune -= counts[degree--];
        _degree = degree;
        _people = counts[degree];
    }

    public bool IsUsed { get; }

    /// <summary>Whether a node that has not been met before is immune.</summary>
    public bool Draw(int degree, ref RandomStream random)
    {
        if (_degree is { } lowest && degree != lowest)
            return degree > lowest;
        bool isImmune = random.NextBelow((int)_people--) < _immune;
        _immune -= isImmune ? 1 : 0;
        return isImmune;
    }
}
