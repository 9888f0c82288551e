using MathNet.Numerics.RootFinding;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>The profile likelihood of one parameter, on the scale of the search: the best that the others can do at each of its values.</summary>
internal sealed class Profile(Likelihood likelihood, Box box, Optimum best, int index)
{
    // Within this, two points fit exactly as well.
    private const double NoDeviance = 1e-6;

    // At a cliff in the likelihood, a higher ridge may seem to be found at the same place without end.
    private const int MostRidges = 12;

    private readonly List<Optimum> _known = [best];

    public Parameter Parameter => likelihood.Parameters[index];

    public double Peak => best.Point[index];

    public bool IsDifferentiable => likelihood.IsDifferentiable;

    /// <summary>Every point met so far. If one beats the supposed maximum, that was only a local one.</summary>
    public IReadOnlyList<Optimum> Known => _known;

    private Accuracy Accuracy => likelihood.Accuracy;

    // How far from the cut-off the root of a deviance may be, and still count as on it.
    private double Slack => Math.Max(1e-3, 2 * Accuracy.CutOffError);

    /// <summary>One that knows what this knows, and can be explored without changing it.</summary>
    public Profile CopyOn(Likelihood own)
    {
        var copy = new Profile(own, box, best, index);
        copy.Resume(_known);
        return copy;
    }

    /// <summary>Goes on from the points that another profile about the same maximum met, in place of its own.</summary>
    public void Resume(IReadOnlyList<Optimum> known)
    {
        _known.Clear();
        _known.AddRange(known);
    }

    /// <summary>Twice the log-likelihood lost by holding the parameter at this value.</summary>
    public double Deviance(double value) => Math.Max(0, DevianceOf(At(value).Value));

    /// <summary>The best point with the parameter held at this value.</summary>
    public double[] PointAt(double value) => At(value).Point;

    /// <summary>Where the deviance first reaches z² going up (+1) or down (-1), or the bound if it never does.</summary>
    /// <param name="direction">Which way.</param>
    /// <param name="z">The cut-off's root.</param>
    /// <param name="standardError">A guide to the first step.</param>
    /// <param name="from">A point within the cut-off, found some other way, to go on from.</param>
    public double End(int direction, double z, double? standardError, Optimum? from = null)
    {
        double bound = direction > 0 ? box.Upper[index] : box.Lower[index];
        double inside = from?.Point[index] ?? Peak;
        double step = Math.Max(1.1 * Math.Abs(inside - Peak), FirstStep(z, standardError));
        if (from is not null)
            Adopt(from, direction, z);
        if (RunsOff(direction))
            return bound;

        int ridges = 0;
        while (inside != bound)
        {
            double outside = step < Math.Abs(bound - Peak) ? Peak + direction * step : bound;
            if (RootDeviance(outside) >= z)
            {
                double crossing = Crossing(inside, outside, z);
                ridges++;
                if (ridges > MostRidges || PlaceOfHigherRidge(crossing, outside, direction, z) is not { } onHigherRidge)
                    return crossing;
                outside = onHigherRidge;
                step = Math.Abs(outside - Peak);
            }
            inside = outside;
            step *= Math.Clamp(1.1 * z / RootDeviance(outside), 1.1, 4);
        }
        return bound;
    }

    /// <summary>The infinity that a coefficient runs off to, as when a group has no infections at all; else null.</summary>
    public double? RunOff(double lower, double upper)
    {
        if (box.IsOnBound(index, lower) == box.IsOnBound(index, upper))
            return null;
        if (RunsOff(-1))
            return lower;
        return RunsOff(+1) ? upper : null;
    }

    /// <summary>The one test of flatness: whether a good part of the interval fits as well as the peak, so that no one value is the estimate.</summary>
    public bool IsFlat(double lower, double upper)
    {
        // At the end of a parameter's own range a peak can be very broad and still be an estimate, as 1 - q^99 is at q = 0. There a level
        // stretch counts only if the other parameters make up for the move, or if it takes in the whole interval.
        bool allowsBroadPeak = !Parameter.HasChosenBounds;
        bool IsLevelTowards(double end)
        {
            if (Math.Abs(end - Peak) <= Accuracy.FlatShare * (upper - lower))
                return false;
            double probe = Peak + Accuracy.FlatShare * (end - Peak);
            if (allowsBroadPeak && !NeedsOthersToReach(probe))
                return false;
            return Deviance(probe) < Accuracy.FlatDeviance;
        }

        bool isLevelThroughout = allowsBroadPeak && Deviance(lower) < NoDeviance && Deviance(upper) < NoDeviance;
        bool isLevel = isLevelThroughout || IsLevelTowards(lower) || IsLevelTowards(upper);
        return isLevel && RunOff(lower, upper) is null;
    }

    /// <summary>Points of the profile that cover the interval with a margin, on the reported scale.</summary>
    public (double Value, double Deviance)[] Curve(double lower, double upper)
    {
        int points = Accuracy.CurvePoints;
        double from = Math.Max(box.Lower[index], lower - 0.4 * (Peak - lower));
        double to = Math.Min(box.Upper[index], upper + 0.4 * (upper - Peak));
        double Towards(double end, int k) => k == points ? end : Peak + (end - Peak) * k / points;
        var outwards = Enumerable.Range(0, points + 1).SelectMany(k => new[] { Towards(from, k), Towards(to, k) }).Distinct();
        return
        [
            .. outwards
                .Select(value => (Value: Parameter.Report(value), Deviance: Deviance(value)))
                .Where(point => double.IsFinite(point.Value + point.Deviance))
                .OrderBy(point => point.Value),
        ];
    }

    private double DevianceOf(double logLikelihood) => 2 * (best.Value - logLikelihood);

    private double RootDeviance(double value) => Math.Sqrt(Deviance(value));

    private double FirstStep(double z, double? standardError)
    {
        double scale = box.Scale(index, Peak);
        return Math.Min(z * standardError ?? 1e-2 * scale, scale);
    }

    // Already far out, and no worse for going further.
    private bool RunsOff(int direction)
    {
        if (!Parameter.CanRunOff || direction * Peak <= 0)
            return false;
        double further = Peak + direction * Math.Max(1, Math.Abs(Peak) / 10);
        return Deviance(Math.Clamp(further, box.Lower[index], box.Upper[index])) < NoDeviance;
    }

    // Whether the fit is worse at this value when the other parameters stay where they are.
    private bool NeedsOthersToReach(double value)
    {
        if (box.Free.Length == 1)
            return false;
        double[] alone = [.. best.Point];
        alone[index] = value;
        return !(DevianceOf(likelihood.Log(alone)) < 100 * NoDeviance);
    }

    // Where the profile turns out to be within the cut-off after all, on another ridge; null if the crossing stands.
    private double? PlaceOfHigherRidge(double crossing, double outside, int direction, double z)
    {
        // A crossing that is really a jump means that the climb was lost somewhere beyond it.
        bool isJump = !(Math.Abs(RootDeviance(crossing) - z) < Slack);
        if (isJump && FindsHigherRidge(outside, direction, z))
            return outside;
        return FindsHigherRidge(crossing, direction, z) ? crossing : null;
    }

    // Following the profile outwards stays on one ridge of the likelihood. Another may be higher by the time the cut-off is reached.
    private bool FindsHigherRidge(double value, int direction, double z)
    {
        var held = box.Hold(index, value);
        if (held.Free.Length == 0 || likelihood.Shape == LikelihoodShape.Solved)
            return false;
        double tolerance = Math.Max(Accuracy.ClimbTolerance, 1e-5);
        var other = likelihood.Starts.Select(start => likelihood.Climb(start, held, tolerance)).MaxBy(optimum => optimum.Value)!;
        bool isWellWithin = DevianceOf(other.Value) < z * z - 2 * Slack * z;
        if (!isWellWithin || value == Peak)
            return false;
        Adopt(other, direction, z);
        return true;
    }

    // Forgets the lower ridge that was being followed: all from this point outward, and whatever on this side had reached the cut-off.
    private void Adopt(Optimum higher, int direction, double z)
    {
        bool IsBeyond(Optimum optimum) => direction * (optimum.Point[index] - higher.Point[index]) >= 0;
        bool IsCutOff(Optimum optimum) => direction * (optimum.Point[index] - Peak) > 0 && DevianceOf(optimum.Value) > z * z - z * Slack;
        _known.RemoveAll(optimum => IsBeyond(optimum) || IsCutOff(optimum));
        _known.Add(higher);
    }

    // The root of the deviance is nearly straight, so this takes few steps.
    private double Crossing(double inside, double outside, double z)
    {
        double Place(double share) => share == 1 ? outside : inside + share * (outside - inside);
        double Excess(double share)
        {
            double excess = Math.Min(RootDeviance(Place(share)) - z, 10);
            return Math.Abs(excess) < Accuracy.CutOffError ? 0 : excess;
        }
        Brent.TryFindRoot(Excess, 0, 1, 1e-13, Accuracy.MostRootSteps, out double root);
        return Place(root);
    }

    private Optimum At(double value, int approaches = 5)
    {
        var nearest = NearestPossible(value);
        if (nearest.Point[index] == value)
            return nearest;
        var held = box.Hold(index, value);
        var found = ClimbFrom(nearest, held);

        // The others may yet make the value possible, if they are given time to follow.
        bool mayApproach = !double.IsFinite(found.Value) && held.Free.Length > 0 && approaches > 0 && !box.IsOnBound(index, value);
        if (mayApproach)
        {
            var halfway = At((nearest.Point[index] + value) / 2, approaches - 1);
            if (double.IsFinite(halfway.Value))
                return At(value, approaches - 1);
        }
        _known.Add(found);
        return found;
    }

    private Optimum NearestPossible(double value)
    {
        var nearest = best;
        double least = double.PositiveInfinity;
        foreach (var optimum in _known)
        {
            double distance = Math.Abs(optimum.Point[index] - value);
            if (distance < least && double.IsFinite(optimum.Value))
            {
                nearest = optimum;
                least = distance;
            }
        }
        return nearest;
    }

    // A climb can stick on a bound where the slope vanishes, or start from a point that has become impossible.
    private Optimum ClimbFrom(Optimum nearest, Box held)
    {
        var found = likelihood.Climb(nearest.Point, held, Accuracy.ClimbTolerance);
        if (held.Free.Length == 0)
            return found;
        bool mayBeStuck = Accuracy.RetriesOnBounds && (!found.Converged || held.Free.Any(i => held.IsOnBound(i, found.Point[i])));
        if (double.IsFinite(found.Value) && !mayBeStuck)
            return found;
        var fresh = likelihood.Climb(likelihood.Starts[0], held, Accuracy.ClimbTolerance);
        return fresh.Value > found.Value ? fresh : found;
    }
}
