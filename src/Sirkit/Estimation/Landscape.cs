using MathNet.Numerics.LinearAlgebra;
using Sirkit.Ensembles;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>
/// All that fits nearly as well as the best, for a costly likelihood with a scorer and perhaps many peaks and ridges. The profiles are followed
/// in parallel, and whatever one of them or any start finds within the cut-off then widens the others.
/// </summary>
internal sealed class Landscape
{
    // A gain that is too small to be worth starting the profiles again for.
    private const double Negligible = 0.02;

    private const int MostRounds = 4;

    private readonly Func<IReadOnlyList<double[]>, Likelihood> _create;
    private readonly Box _box;
    private readonly double _cutOff;
    private readonly double _precision;
    private readonly double[][] _ridges;
    private readonly Profile[] _profiles;
    private readonly List<Optimum> _found;
    private readonly (double Lower, double Upper)[] _ends;

    private Landscape(Func<IReadOnlyList<double[]>, Likelihood> create, Optimum best, IEnumerable<Optimum> others, double cutOff)
    {
        _create = create;
        Best = best;
        _cutOff = cutOff;
        _found = [best, .. others];
        _ridges = [.. Distinct(_found.Where(optimum => Deviance(optimum) < 2 * cutOff * cutOff + 10), 3).Select(optimum => optimum.Point)];
        var likelihood = create(_ridges);
        _precision = likelihood.Precision;
        _box = likelihood.Bounds();
        _profiles = [.. best.Point.Select((_, index) => new Profile(create(_ridges), likelihood.Bounds(), best, index))];
        StandardErrors = Errors(likelihood);
        IsFlat = new bool[best.Point.Length];
        _ends = [.. best.Point.Select(place => (place, place))];
    }

    public Optimum Best { get; }

    /// <summary>From the observed information; null on a bound.</summary>
    public double?[] StandardErrors { get; }

    /// <summary>Whether a good part of each interval fits just as well as the best.</summary>
    public bool[] IsFlat { get; }

    /// <summary>False if the profiles kept finding higher ground.</summary>
    public bool IsSettled { get; private set; }

    /// <summary>Every point met that is within the cut-off, the best first.</summary>
    public List<Optimum> Plausible => [.. Known.Where(IsPlausible)];

    private IEnumerable<Optimum> Known => _found.Concat(_profiles.SelectMany(profile => profile.Known.Where(optimum => optimum != Best)));

    /// <param name="create">Gives a likelihood with these starts, for one thread.</param>
    /// <param name="optima">The ends of some climbs, best first.</param>
    /// <param name="cutOff">The root of the deviance at which intervals end.</param>
    /// <param name="ensemble">The threads.</param>
    public static Landscape Explore(
        Func<IReadOnlyList<double[]>, Likelihood> create,
        IReadOnlyList<Optimum> optima,
        double cutOff,
        Ensemble ensemble
    )
    {
        List<Optimum> known = [.. optima];
        for (int round = 1; ; round++)
        {
            var likelihood = create([known[0].Point]);
            var best = likelihood.Climb(known[0].Point, likelihood.Bounds());
            var landscape = new Landscape(
                create,
                best with
                {
                    Converged = best.Converged || known[0].Converged && round == 1,
                },
                known,
                cutOff
            );
            landscape.Follow(
                ensemble with
                {
                    Progress = ensemble.Progress.Between(1 - Math.Pow(0.3, round - 1), 1 - Math.Pow(0.3, round)),
                }
            );
            known = [.. landscape.Known.OrderByDescending(optimum => optimum.Value)];
            landscape.IsSettled = known[0].Value < best.Value + Negligible;
            if (landscape.IsSettled || round == MostRounds)
                return landscape;
        }
    }

    /// <summary>Up to so many of some points, each as far as can be from those before it, starting with the first.</summary>
    public static List<Optimum> Distinct(IEnumerable<Optimum> optima, int most)
    {
        var all = optima.ToList();
        double[] nearest = [.. all.Select(_ => double.PositiveInfinity)];
        List<Optimum> chosen = [];
        for (int next = 0; chosen.Count < most && nearest[next] > 0.02; next = Array.IndexOf(nearest, nearest.Max()))
        {
            chosen.Add(all[next]);
            for (int each = 0; each < all.Count; each++)
                nearest[each] = Math.Min(nearest[each], MathNet.Numerics.Distance.Euclidean(all[each].Point, all[next].Point));
        }
        return chosen;
    }

    public double Deviance(Optimum optimum) => 2 * (Best.Value - optimum.Value);

    public (double Lower, double Upper) Interval(int index) => _ends[index];

    /// <summary>
    /// Whether an interval seems to end only because the others have met their bounds: it is far shorter than the curvature would make it, or
    /// all on one side of the peak.
    /// </summary>
    public bool IsHemmedIn(int index)
    {
        double below = Best.Point[index] - _ends[index].Lower;
        double above = _ends[index].Upper - Best.Point[index];
        return _cutOff * StandardErrors[index] > below + above || Math.Max(below, above) > 6 * Math.Min(below, above);
    }

    /// <summary>The plausible points on one parameter's profile.</summary>
    public List<Optimum> Along(int index) => [.. _profiles[index].Known.Where(IsPlausible)];

    /// <summary>Points of a profile that cover its interval with a margin. Threads may call this at once.</summary>
    public (double Value, double Deviance)[] Curve(int index) =>
        _profiles[index].CopyOn(_create(_ridges)).Curve(_ends[index].Lower, _ends[index].Upper, _profiles.Length <= 8 ? 12 : 5);

    /// <summary>The profile interval of any smooth function of the parameters, and whether it is flat. Threads may call this at once.</summary>
    /// <param name="function">On a scale where 1 is a long way; NaN where it has no value.</param>
    /// <param name="plausible">From <see cref="Plausible"/>.</param>
    public (double Lower, double Upper, bool IsFlat, List<Optimum> Points) Interval(Objective function, IReadOnlyList<Optimum> plausible)
    {
        var known = plausible
            .Select(optimum => optimum with { Point = [.. optimum.Point, function(optimum.Point)] })
            .Where(optimum => double.IsFinite(optimum.Point[^1]))
            .ToList();
        Optimum lowest = known.MinBy(optimum => optimum.Point[^1])!;
        Optimum highest = known.MaxBy(optimum => optimum.Point[^1])!;
        double spread = (highest.Point[^1] - lowest.Point[^1]) / (2 * _cutOff);
        if (spread < 1e-9)
            return (lowest.Point[^1], highest.Point[^1], false, []);

        var own = _create([Best.Point]);
        var tied = Tether.Tie(own, function, known[0].Point, Math.Min(spread, 0.5) / 30, [.. known.Select(optimum => optimum.Point)]);
        var profile = new Profile(tied, tied.Bounds(), known[0], Best.Point.Length);
        double lower = profile.End(-1, _cutOff, spread, lowest);
        double upper = profile.End(+1, _cutOff, spread, highest);
        bool isFlat = IsLevel(profile, lower, upper);
        double[] reached = [function(profile.PointAt(lower).AsSpan(..^1)), function(profile.PointAt(upper).AsSpan(..^1))];
        List<Optimum> points =
        [
            .. profile
                .Known.Select(optimum => new Optimum(optimum.Point[..^1], own.Log(optimum.Point.AsSpan(..^1)), optimum.Converged))
                .Where(IsPlausible),
        ];
        return (double.MinNumber(reached[0], lowest.Point[^1]), double.MaxNumber(reached[1], highest.Point[^1]), isFlat, points);
    }

    /// <summary>Takes in plausible points that were found some other way.</summary>
    public void Add(IEnumerable<Optimum> points)
    {
        _found.AddRange(points);
        Cover();
    }

    private static bool IsLevel(Profile profile, double lower, double upper) =>
        Array.Exists([lower, upper], end =>
            Math.Abs(end - profile.Peak) > 0.3 * (upper - lower) && profile.Deviance(profile.Peak + 0.3 * (end - profile.Peak)) < 2e-3
        );

    private bool IsPlausible(Optimum optimum) => Math.Sqrt(Math.Max(0, Deviance(optimum))) <= _cutOff + _precision;

    private void Follow(Ensemble ensemble)
    {
        for (int pass = 0; pass < 2 && Known.Max(optimum => optimum.Value) < Best.Value + Negligible; pass++)
        {
            var plausible = Plausible;
            (ensemble with { Runs = _profiles.Length, Progress = ensemble.Progress.Between(0.75 * pass, 0.75 + 0.25 * pass) }).Map(index =>
            {
                double End(int direction, double end)
                {
                    var furthest = plausible.MaxBy(optimum => direction * optimum.Point[index])!;
                    bool isBeyond =
                        direction * (furthest.Point[index] - end)
                        > 0.02 * (pass == 0 ? StandardErrors[index] ?? 1 : _ends[index].Upper - _ends[index].Lower);
                    return pass == 0 || isBeyond
                        ? _profiles[index].End(direction, _cutOff, Math.Min(0.3, StandardErrors[index] ?? 0.03), isBeyond ? furthest : null)
                        : end;
                }
                return _ends[index] = (End(-1, _ends[index].Lower), End(+1, _ends[index].Upper));
            });
        }
        (ensemble with { Runs = _profiles.Length, Progress = null }).Map(index =>
            IsFlat[index] = IsLevel(_profiles[index], _ends[index].Lower, _ends[index].Upper)
        );
        Cover();
    }

    private void Cover()
    {
        foreach (var optimum in Plausible)
        {
            for (int i = 0; i < _ends.Length; i++)
                _ends[i] = (Math.Min(_ends[i].Lower, optimum.Point[i]), Math.Max(_ends[i].Upper, optimum.Point[i]));
        }
    }

    // The Hessian is the gradient's differences. Directions in which it is all but singular count as very wide, and spoil no others.
    private double?[] Errors(Likelihood likelihood)
    {
        int size = Best.Point.Length;
        int[] inner = [.. Enumerable.Range(0, size).Where(i => !_box.IsOnBound(i, Best.Point[i]))];
        double[] information = new double[size * size];
        double[] spare = new double[size * size];
        var errors = new double?[size];
        if (inner.Length == 0 || !likelihood.Scorer!(Best.Point, new double[size], information))
            return errors;
        var bends = Matrix<double>.Build.Dense(inner.Length, inner.Length);
        double[] units = [.. inner.Select(i => 1 / Math.Sqrt(information[i * size + i] + 1e-6))];
        foreach (var (k, i) in inner.Index())
        {
            double[] up = [.. Best.Point];
            double[] down = [.. Best.Point];
            double[] above = new double[size];
            double[] below = new double[size];
            double step = Math.Min(1e-3, 0.02 * units[k]);
            up[i] = Math.Min(_box.Upper[i], up[i] + step);
            down[i] = Math.Max(_box.Lower[i], down[i] - step);
            if (!likelihood.Scorer(up, above, spare) || !likelihood.Scorer(down, below, spare))
                return errors;
            bends.SetRow(k, [.. inner.Select((j, l) => (below[j] - above[j]) / (up[i] - down[i]) * units[k] * units[l])]);
        }
        var eigen = (0.5 * (bends + bends.Transpose())).Evd(Symmetricity.Symmetric);
        foreach (var (k, i) in inner.Index())
        {
            errors[i] =
                units[k]
                * Math.Sqrt(
                    inner.Select((_, l) => Math.Pow(eigen.EigenVectors[k, l], 2) / Math.Max(1e-8, eigen.EigenValues[l].Magnitude)).Sum()
                );
        }

        return errors;
    }
}
