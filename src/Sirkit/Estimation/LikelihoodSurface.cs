using Sirkit.Ensembles;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>Where a profile is cut off.</summary>
/// <param name="Level">The confidence level, such as 0.95.</param>
/// <param name="Root">The root of the deviance at which an interval ends.</param>
internal readonly record struct CutOff(double Level, double Root)
{
    /// <summary>The χ²₁ cut-off.</summary>
    public static CutOff At(double level) => new(level, ChiSquare.NormalQuantile(level));
}

/// <summary>
/// The one profiler: the maximum of a likelihood, and all that fits nearly as well. There may be many peaks and ridges, so whatever one
/// profile or any start finds within the cut-off widens the other profiles, and a higher point starts them all again.
/// </summary>
internal sealed class LikelihoodSurface
{
    private const int MostRidges = 3;

    private static readonly Ensemble OneThread = new(1, Threads: 1, null, CancellationToken.None);

    private readonly Func<Likelihood> _create;
    private readonly Accuracy _accuracy;
    private readonly List<double[]> _ridges;
    private readonly Profile[] _profiles;
    private readonly List<Optimum> _found;
    private readonly (double Lower, double Upper)[] _intervals;
    private readonly ObservedInformation _information;
    private readonly Lazy<(int Dimensions, ObservedInformation Information)> _identifiable;

    private LikelihoodSurface(Func<Likelihood> create, Optimum best, IEnumerable<Optimum> others, CutOff cutOff)
    {
        Best = best;
        CutOff = cutOff;
        _create = create;
        _found = [best, .. others];

        var likelihood = create();
        Bounds = likelihood.Bounds();
        _accuracy = likelihood.Accuracy;
        _ridges = likelihood.Starts.Count > 0 ? [] : RidgesFound();
        _information = new ObservedInformation(likelihood, best, Bounds);
        _identifiable = new(HoldFlatDirections);
        _profiles = [.. best.Point.Select((_, index) => new Profile(NewLikelihood(), Bounds, best, index))];
        _intervals = [.. best.Point.Select(place => (place, place))];
        IsFlat = new bool[best.Point.Length];
    }

    public Optimum Best { get; }

    public CutOff CutOff { get; }

    public Box Bounds { get; }

    /// <summary>From the observed information of all the parameters together; null on a bound.</summary>
    public double?[] StandardErrors => _information.StandardErrors;

    /// <summary>The observed information with the flat directions held still, which would otherwise make it singular.</summary>
    public ObservedInformation IdentifiableInformation => _identifiable.Value.Information;

    /// <summary>The number of parameters, less the directions in which the data say nothing.</summary>
    public int Dimensions => _identifiable.Value.Dimensions;

    public double Aic => 2 * Dimensions - 2 * Best.Value;

    /// <summary>Whether a good part of each interval fits just as well as the best.</summary>
    public bool[] IsFlat { get; }

    /// <summary>False if the search did not come to rest, or the profiles kept finding higher points.</summary>
    public bool Converged => Best.Converged && !HasHigherPoint;

    /// <summary>Every point met that is within the cut-off, the best first.</summary>
    public List<Optimum> Plausible => Known().FindAll(IsPlausible);

    /// <summary>The points at the ends of the parameters' intervals.</summary>
    public IEnumerable<double[]> IntervalEnds =>
        _profiles.Zip(_intervals).SelectMany(each => new[] { each.Second.Lower, each.Second.Upper }.Select(each.First.PointAt));

    private bool HasHigherPoint { get; set; }

    /// <summary>Profiles every parameter about a maximum, and again about any higher one that this meets.</summary>
    /// <param name="create">Gives a likelihood for one thread. If that has no starts, ridges are looked for from the best of the points.</param>
    /// <param name="best">The highest maximum that the search found.</param>
    /// <param name="others">The ends of its other climbs, best first.</param>
    /// <param name="cutOff">Where intervals end.</param>
    /// <param name="ensemble">The threads. Its job, if it has one, is the first pass along the profiles, about each maximum in turn.</param>
    public static LikelihoodSurface Explore(
        Func<Likelihood> create,
        Optimum best,
        IReadOnlyList<Optimum> others,
        CutOff cutOff,
        Ensemble ensemble
    )
    {
        if (create().MonteCarloError > 0)
        {
            throw new ComputationException(
                "A likelihood with Monte Carlo error cannot be profiled as if it were exact. Use `method: mcmc`."
            );
        }
        int round = 1;
        while (true)
        {
            var surface = new LikelihoodSurface(create, best, others, cutOff);
            var progress = ensemble.Progress.Between(1 - Math.Pow(0.3, round - 1), 1 - Math.Pow(0.3, round));
            surface.FollowProfiles(ensemble with { Runs = best.Point.Length, Progress = progress });
            if (!surface.HasHigherPoint || round == surface._accuracy.MostRounds)
                return surface;
            others = surface.Known().BestFirst();
            best = create().MaximizeFrom(others[0].Point);
            round++;
        }
    }

    /// <summary>Searches from a likelihood's own starts and profiles it, on this thread. <paramref name="check"/> may refuse a maximum by throwing.</summary>
    /// <exception cref="ComputationException">The search did not converge.</exception>
    public static LikelihoodSurface Fit(Likelihood likelihood, double level, Action<double[]>? check = null)
    {
        var best = likelihood.Maximize();
        check?.Invoke(best.Point);
        if (best.Converged)
        {
            var surface = Explore(() => likelihood, best, [], CutOff.At(level), OneThread);
            check?.Invoke(surface.Best.Point);
            if (surface.Converged)
                return surface;
        }
        throw new ComputationException(
            "The search for the maximum likelihood did not converge. Try a simpler model, or in a regression the logit link."
        );
    }

    /// <summary>The likelihood for one thread, with the starts from which other ridges are looked for.</summary>
    public Likelihood NewLikelihood()
    {
        var likelihood = _create();
        return likelihood.Starts.Count > 0 ? likelihood : likelihood with { Starts = _ridges };
    }

    public double Deviance(Optimum optimum) => 2 * (Best.Value - optimum.Value);

    public bool IsPlausible(Optimum optimum) => Math.Sqrt(Math.Max(0, Deviance(optimum))) <= CutOff.Root + _accuracy.CutOffError;

    public bool IsOnBound(int index) => Bounds.IsOnBound(index, Best.Point[index]);

    /// <summary>On the scale of the search.</summary>
    public (double Lower, double Upper) Interval(int index) => _intervals[index];

    /// <summary>Exploring it changes it, so it is for one thread.</summary>
    public Profile ProfileOf(int index) => _profiles[index];

    /// <summary>
    /// Whether an interval seems to end only because the others have met their bounds: it is far shorter than the curvature would make it, or
    /// all on one side of the peak.
    /// </summary>
    public bool IsHemmedIn(int index)
    {
        double below = Best.Point[index] - _intervals[index].Lower;
        double above = _intervals[index].Upper - Best.Point[index];
        return CutOff.Root * StandardErrors[index] > below + above || Math.Max(below, above) > 6 * Math.Min(below, above);
    }

    /// <summary>Whether an interval runs to one of its parameter's bounds.</summary>
    public bool ReachesBound(int index) => _intervals[index].Lower <= Bounds.Lower[index] || _intervals[index].Upper >= Bounds.Upper[index];

    /// <summary>For each parameter, the plausible points at which it is least and greatest.</summary>
    public List<Optimum> Extremes()
    {
        var plausible = Plausible;
        List<Optimum> extremes = [];
        for (int index = 0; index < _profiles.Length; index++)
        {
            extremes.Add(plausible.MinBy(optimum => optimum.Point[index])!);
            extremes.Add(plausible.MaxBy(optimum => optimum.Point[index])!);
        }
        return extremes;
    }

    /// <summary>The plausible points on one parameter's profile.</summary>
    public List<Optimum> Along(int index) => [.. _profiles[index].Known.Where(IsPlausible)];

    /// <summary>Points of a profile that cover its interval with a margin. Threads may call this at once.</summary>
    public (double Value, double Deviance)[] Curve(int index) =>
        _profiles[index].CopyOn(NewLikelihood()).Curve(_intervals[index].Lower, _intervals[index].Upper);

    /// <summary>Takes in plausible points that were found some other way.</summary>
    public void Add(IEnumerable<Optimum> points)
    {
        _found.AddRange(points);
        WidenToPlausible();
    }

    private List<Optimum> Known()
    {
        List<Optimum> known = [.. _found];
        foreach (var profile in _profiles)
        {
            foreach (var optimum in profile.Known)
            {
                if (!ReferenceEquals(optimum, Best))
                    known.Add(optimum);
            }
        }
        return known;
    }

    private List<double[]> RidgesFound()
    {
        double reach = 2 * CutOff.Root * CutOff.Root + 10;
        return _found.Where(optimum => Deviance(optimum) < reach).FarApart(MostRidges).ConvertAll(optimum => optimum.Point);
    }

    private void FollowProfiles(Ensemble ensemble)
    {
        MakeFirstPass(ensemble with { Progress = ensemble.Progress.Between(0, 0.75) });

        // A single profile has no others to learn from.
        if (_profiles.Length > 1 && !MeetsHigherPoint())
            FindEnds(ensemble with { Progress = ensemble.Progress.Between(0.75, 1) }, isFirstPass: false);
        ForEachProfile(ensemble with { Progress = null }, TestFlatness);
        WidenToPlausible();
        HasHigherPoint = MeetsHigherPoint();
    }

    private void TestFlatness(int index) => IsFlat[index] = _profiles[index].IsFlat(_intervals[index].Lower, _intervals[index].Upper);

    // A planned study makes thousands of tiny fits, for which even setting up the runner would show.
    private void ForEachProfile(Ensemble ensemble, Action<int> follow)
    {
        if (ensemble is { Threads: 1, Progress: null })
        {
            for (int index = 0; index < _profiles.Length; index++)
                follow(index);
            return;
        }
        var unshared = ensemble with { Job = null };
        unshared.Map(index =>
        {
            follow(index);
            return index;
        });
    }

    private void MakeFirstPass(Ensemble ensemble)
    {
        if (ensemble.Job is null)
        {
            FindEnds(ensemble, isFirstPass: true);
            return;
        }

        var plausible = Plausible;
        ProfilePass Follow(int index)
        {
            FindEndsOf(index, plausible, isFirstPass: true);
            return new(Best, _intervals[index].Lower, _intervals[index].Upper, [.. _profiles[index].Known]);
        }
        var passes = ensemble.Map<ProfilePass>(Follow, (archive, pass) => ProfilePass.Transfer(archive, pass, _found));

        // A shard on another kind of system may have come to another maximum, and its ends are then not this one's.
        ForEachProfile(ensemble with { Progress = null }, index =>
        {
            var pass = ReferenceEquals(passes[index].Peak, Best) ? passes[index] : Follow(index);
            _profiles[index].Resume(pass.Known);
            _intervals[index] = (pass.Lower, pass.Upper);
        });
    }

    private void FindEnds(Ensemble ensemble, bool isFirstPass)
    {
        var plausible = Plausible;
        ForEachProfile(ensemble, index => FindEndsOf(index, plausible, isFirstPass));
    }

    private void FindEndsOf(int index, List<Optimum> plausible, bool isFirstPass)
    {
        double lower = End(index, -1, plausible, isFirstPass);
        double upper = End(index, +1, plausible, isFirstPass);
        _intervals[index] = (lower, upper);
    }

    // Goes on from the furthest plausible point, if that lies beyond the end so far.
    private double End(int index, int direction, List<Optimum> plausible, bool isFirstPass)
    {
        var (lower, upper) = _intervals[index];
        double end = direction > 0 ? upper : lower;
        double width = isFirstPass ? StandardErrors[index] ?? 1 : upper - lower;
        var furthest = plausible.MaxBy(optimum => direction * optimum.Point[index])!;
        bool isBeyond = direction * (furthest.Point[index] - end) > 0.02 * width;
        if (!isFirstPass && !isBeyond)
            return end;
        double guide = Math.Min(0.3, StandardErrors[index] ?? 0.03);
        return _profiles[index].End(direction, CutOff.Root, guide, isBeyond ? furthest : null);
    }

    private bool MeetsHigherPoint()
    {
        double higher = Best.Value + _accuracy.NegligibleGain + 100 * Curvature.Noise(Best.Value);
        return Known().Exists(optimum => optimum.Value >= higher);
    }

    private void WidenToPlausible()
    {
        foreach (var optimum in Plausible)
        {
            for (int i = 0; i < _intervals.Length; i++)
                _intervals[i] = (Math.Min(_intervals[i].Lower, optimum.Point[i]), Math.Max(_intervals[i].Upper, optimum.Point[i]));
        }
    }

    // Holding one parameter of a ridge can determine the others, so the held ones count the dimensions that the data lack.
    private (int Dimensions, ObservedInformation Information) HoldFlatDirections()
    {
        if (!IsFlat.Contains(true))
            return (Bounds.Free.Length, _information);
        var likelihood = NewLikelihood();
        var held = Bounds;
        foreach (int i in Bounds.Free.Where(i => IsFlat[i]))
        {
            bool isStillFlat = held == Bounds || new Profile(likelihood, held, Best, i).IsFlat(_intervals[i].Lower, _intervals[i].Upper);
            if (isStillFlat)
                held = held.Hold(i, Best.Point[i]);
        }
        return (held.Free.Length, new ObservedInformation(likelihood, Best, held));
    }
}
