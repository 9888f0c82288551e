namespace Sirkit.Compartments.Engines.Thresholds;

/// <summary>
/// An edge that the run is on, with the share of the time that it spends on each side. Surfaces that coincide, as H &lt; 5 and H / 5 > 1 do,
/// are one edge, since the run cannot be above one and below the other.
/// </summary>
internal sealed class Edge(Position first)
{
    private readonly List<(Position Position, int Direction)> _members = [(first, 1)];

    /// <summary>The member whose level says which way is up.</summary>
    public Position First => first;

    public Position[] Members => field ??= [.. _members.Select(member => member.Position)];

    /// <summary>The flows whose rates jump on it.</summary>
    public int[] Flows => field ??= [.. Members.SelectMany(member => member.Surface.Flows).Distinct()];

    /// <summary>The share of the time spent above; null if the run rests on the edge itself.</summary>
    public double? Above { get; set; }

    public bool TestsEquality => Array.Exists(Members, member => member.TestsEquality);

    /// <summary>The side that stands for the edge itself in a test for equality, as below 0 does for an empty compartment; or 0.</summary>
    public int Touched { get; set; }

    /// <summary>The side that the rates take the run to; 0 if they keep it here.</summary>
    public int Push { get; set; }

    /// <summary>Groups some positions whose gradients have just been found.</summary>
    public static List<Edge> Of(IEnumerable<Position> positions)
    {
        List<Edge> edges = [];
        foreach (var alike in positions.GroupBy(position => Normal(position).Keys.DefaultIfEmpty().Max()))
        {
            List<Edge> own = [];
            foreach (var position in alike)
            {
                if (!own.Exists(edge => edge.TryJoin(position)))
                    own.Add(new Edge(position));
            }
            edges.AddRange(own);
        }
        return edges;
    }

    public void Show(int side)
    {
        foreach (var (position, direction) in _members)
            position.Show(direction * side, isLevelEqual: side == Touched);
    }

    /// <summary>Takes every member to the side of the push.</summary>
    public void Obey(double time, double[] state) =>
        _members.ForEach(member => member.Position.Choose(member.Direction * Push, time, state));

    private static Dictionary<int, double> Normal(Position position) =>
        position
            .Gradient.AggregateBy(slope => slope.Slot, 0.0, (sum, slope) => sum + slope.Value)
            .Where(term => term.Value != 0)
            .ToDictionary();

    private bool TryJoin(Position other)
    {
        var own = Normal(first);
        var others = Normal(other);
        if (own.Count == 0 || own.Count != others.Count)
            return false;
        double[] ratios = [.. own.Select(term => others.GetValueOrDefault(term.Key) / term.Value)];
        if (!Array.TrueForAll(ratios, ratio => Math.Abs(ratio / ratios[0] - 1) < 1e-6))
            return false;
        _members.Add((other, ratios[0] > 0 ? 1 : -1));
        return true;
    }
}
