using MathNet.Numerics.RootFinding;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>The profile likelihood of one parameter, on the scale of the search: the best that the others can do at each of its values.</summary>
internal sealed class Profile(Likelihood likelihood, Box box, Optimum best, int index)
{
    private const double FlatDeviance = 1e-6;

    // At a cliff in the likelihood, a higher ridge may seem to be found at the same place without end.
    private const int MostRidges = 12;

    private readonly List<Optimum> _known = [best];

    public Parameter Parameter => likelihood.Parameters[index];

    public double Peak => best.Point[index];

    /// <summary>The highest point met so far. If it beats the supposed maximum, that was only a local one.</summary>
    public Optimum Highest => _known.MaxBy(optimum => optimum.Value)!;

    /// <summary>Every point met so far.</summary>
    public IReadOnlyList<Optimum> Known => _known;

    private double Slack => Math.Max(1e-3, 2 * likelihood.Precision);

    private double Tolerance => likelihood.Scorer is null ? Optimizer.Tolerance : likelihood.Precision / 100;

    /// <summary>One that knows what this knows, and can be explored without changing it.</summary>
    public Profile CopyOn(Likelihood own)
    {
        var copy = new Profile(own, box, best, index);
        copy._known.Clear();
        copy._known.AddRange(_known);
        return copy;
    }

    /// <summary>Twice the log-likelihood lost by holding the parameter at this value.</summary>
    public double Deviance(double value) => Math.Max(0, 2 * (best.Value - At(value).Value));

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
        double step = Math.Max(
            1.1 * Math.Abs(inside - Peak),
            Math.Min(z * standardError ?? 1e-2 * box.Scale(index, Peak), box.Scale(index, Peak))
        );
        if (from is not null)
            Adopt(from, direction, z);
        if (RunsOff(direction))
            return bound;
        int ridges = 0;
        while (inside != bound)
        {
            double outside = step < Math.Abs(bound - Peak) ? Peak + direction * step : bound;
            double root = Math.Sqrt(Deviance(outside));
            if (root >= z)
            {
                // A crossing that is really a jump means that the climb was lost somewhere beyond it.
                double end = Cross(inside, outside, z);
                if (++ridges > MostRidges)
                    return end;
                if (Math.Abs(Math.Sqrt(Deviance(end)) - z) < Slack || !FindsHigherRidge(outside, direction, z))
                {
                    if (!FindsHigherRidge(outside = end, direction, z))
                        return end;
                }
                (step, root) = (Math.Abs(outside - Peak), Math.Sqrt(Deviance(outside)));
            }
            inside = outside;
            step *= Math.Clamp(1.1 * z / root, 1.1, 4);
        }
        return bound;
    }

    /// <summary>The infinity that a coefficient runs off to, as when a group has no infections at all; else null.</summary>
    public double? RunOff(double lower, double upper) =>
        box.IsOnBound(index, lower) == box.IsOnBound(index, upper) ? null
        : RunsOff(-1) ? lower
        : RunsOff(+1) ? upper
        : null;

    /// <summary>Whether the data leave the parameter undetermined.</summary>
    public bool IsUndetermined(double lower, double upper) => IsFlat(lower, upper) && RunOff(lower, upper) is null;

    /// <summary>Whether other values fit exactly as well: across the whole interval, or along a ridge where other parameters make up for it.</summary>
    private bool IsFlat(double lower, double upper) =>
        (Deviance(lower) < FlatDeviance && Deviance(upper) < FlatDeviance) || IsRidge(lower) || IsRidge(upper);

    /// <summary>Points of the profile that cover the interval with a margin, on the reported scale.</summary>
    public (double Value, double Deviance)[] Curve(double lower, double upper, int pointsEachSide = 15)
    {
        double from = Math.Max(box.Lower[index], lower - 0.4 * (Peak - lower));
        double to = Math.Min(box.Upper[index], upper + 0.4 * (upper - Peak));
        return
        [
            .. Enumerable
                .Range(0, pointsEachSide + 1)
                .SelectMany(k => new[] { from, to }.Select(end => k == pointsEachSide ? end : Peak + (end - Peak) * k / pointsEachSide))
                .Distinct()
                .Select(value => (Value: Parameter.Report(value), Deviance: Deviance(value)))
                .Where(point => double.IsFinite(point.Value + point.Deviance))
                .OrderBy(point => point.Value),
        ];
    }

    // Already far out, and no worse for going further.
    private bool RunsOff(int direction) =>
        Parameter.CanRunOff
        && direction * Peak > 0
        && Deviance(Math.Clamp(Peak + direction * Math.Max(1, Math.Abs(Peak) / 10), box.Lower[index], box.Upper[index])) < FlatDeviance;

    // A peak that is merely very flat, such as 1 - q^99 at q = 0, differs from a ridge in needing no help from the other parameters.
    private bool IsRidge(double end)
    {
        if (box.Free.Length == 1)
            return false;
        double[] alone = [.. best.Point];
        alone[index] += 0.05 * (end - Peak);
        return !(2 * (best.Value - likelihood.Log(alone)) < 100 * FlatDeviance) && Deviance(alone[index]) < FlatDeviance / 10;
    }

    // Following the profile outwards stays on one ridge of the likelihood. Another may be higher by the time the cut-off is reached.
    private bool FindsHigherRidge(double value, int direction, double z)
    {
        var held = box.Hold(index, value);
        if (held.Free.Length == 0 || likelihood.Shape == LikelihoodShape.Solved)
            return false;
        var other = likelihood
            .Starts.Select(start => likelihood.Climb(start, held, Math.Max(Tolerance, 1e-5)))
            .MaxBy(optimum => optimum.Value)!;
        if (!(2 * (best.Value - other.Value) < z * z - 2 * Slack * (likelihood.Scorer is null ? 1 : z)) || value == Peak)
            return false;
        Adopt(other, direction, z);
        return true;
    }

    // Forgets the lower ridge that was being followed, from this point outward.
    private void Adopt(Optimum higher, int direction, double z)
    {
        _known.RemoveAll(optimum =>
            direction * (optimum.Point[index] - higher.Point[index]) >= 0
            || (
                likelihood.Scorer is not null
                && direction * (optimum.Point[index] - Peak) > 0
                && 2 * (best.Value - optimum.Value) > z * z - z * Slack
            )
        );
        _known.Add(higher);
    }

    // The root of the deviance is nearly straight, so this takes few steps.
    private double Cross(double inside, double outside, double z)
    {
        double Place(double share) => share == 1 ? outside : inside + share * (outside - inside);
        double Excess(double share) =>
            Math.Min(Math.Sqrt(Deviance(Place(share))) - z, 10) is var excess && Math.Abs(excess) < likelihood.Precision ? 0 : excess;
        Brent.TryFindRoot(Excess, 0, 1, 1e-13, likelihood.Scorer is null ? 100 : 20, out double root);
        return Place(root);
    }

    private Optimum At(double value, int approaches = 5)
    {
        var nearest = _known.Where(optimum => double.IsFinite(optimum.Value)).MinBy(optimum => Math.Abs(optimum.Point[index] - value))!;
        if (nearest.Point[index] == value)
            return nearest;
        var held = box.Hold(index, value);
        var found = likelihood.Climb(nearest.Point, held, Tolerance);

        // A climb can stick on a bound where the slope vanishes, or start from a point that has become impossible.
        if (
            held.Free.Length > 0
            && (
                likelihood.Scorer is null
                    ? !found.Converged || held.Free.Any(i => held.IsOnBound(i, found.Point[i]))
                    : !double.IsFinite(found.Value)
            )
        )
        {
            var fresh = likelihood.Climb(likelihood.Starts[0], held, Tolerance);
            found = fresh.Value > found.Value ? fresh : found;
        }
        if (
            held.Free.Length > 0
            && !double.IsFinite(found.Value)
            && approaches > 0
            && !box.IsOnBound(index, value)
            && double.IsFinite(At((nearest.Point[index] + value) / 2, approaches - 1).Value)
        )
        {
            // The others may yet make the value possible, if they are given time to follow.
            return At(value, approaches - 1);
        }
        _known.Add(found);
        return found;
    }
}
