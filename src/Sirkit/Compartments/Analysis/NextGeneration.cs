using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Analysis;

/// <summary>
/// The infected part of a model, linearised where nobody is infected: F holds the new infections and V every other move. Each exit by stay is
/// one state with the right mean, and its true law enters through <see cref="Stay.EquivalentRate"/>.
/// </summary>
internal sealed class NextGeneration
{
    private readonly FlowSystem _system;
    private readonly int[] _slots;
    private readonly int[] _places;
    private readonly Matrix<double> _f;
    private readonly Matrix<double> _v;
    private readonly (int Place, Stay Stay)[] _stays;

    /// <param name="system">Without stages, and in the phase wanted.</param>
    /// <param name="compartments">The people, of whom none is infected.</param>
    /// <param name="strengths">Factors for each flow's new infections, if any.</param>
    public NextGeneration(FlowSystem system, double[] compartments, Func<List<Slope>, double[]>? strengths = null)
    {
        var model = system.Values.Model;
        _system = system;
        _slots = InfectedSlots(system);
        _places = [.. Enumerable.Repeat(-1, system.Size)];
        for (int place = 0; place < _slots.Length; place++)
            _places[_slots[place]] = place;
        _f = Matrix<double>.Build.Dense(_slots.Length, _slots.Length);
        _v = Matrix<double>.Build.Dense(_slots.Length, _slots.Length);
        _stays = [.. system.Values.Stays.Select(stay => (Place: _places[system.SourceOf(stay.Flow)], stay)).Where(each => each.Place >= 0)];

        var slopes = system.Slopes(0, system.Spread(compartments)).FindAll(slope => slope.Slot >= 0 && _places[slope.Slot] >= 0);
        double[]? factors = strengths?.Invoke(slopes);
        foreach (var (index, slot, value) in slopes)
        {
            var flow = model.Flows[index];
            if (model.IsInfected(flow.From))
                _v[_places[system.SourceOf(index)], _places[slot]] += value;
            bool infects = model.AddsCases(flow);
            var matrix = infects ? _f : _v;
            double strength = factors?[index] ?? 1;
            double factor = infects ? strength : -1;
            foreach (var (entrance, share) in model.IsInfected(flow.To) ? system.Entrances[flow.To] : [])
                matrix[_places[entrance], _places[slot]] += share * value * factor;
            CasesActAlone &= !model.IsInfected(flow.From) || slot == system.SourceOf(index) || value == 0;
        }
    }

    /// <summary>Why there is no R0, if there is none.</summary>
    public string? Obstacle
    {
        get
        {
            if (!_f.ForAll(double.IsFinite) || !_v.ForAll(double.IsFinite))
                return "the rates have no finite slope where nobody is infected";
            if (IsSilent)
                return "no flow into an infected compartment grows with the number infected, when they are few";
            return Sojourns.ForAll(time => time is > -1e-9 and < 1e14) ? null : "some of the infected never stop being so";
        }
    }

    /// <summary>Whether nobody infects anybody.</summary>
    public bool IsSilent => _f.ForAll(value => value == 0);

    /// <summary>Whether that is because R0 is 0, as when a transmission rate is set to 0.</summary>
    public bool IsSwitchedOff =>
        IsSilent
        && _system
            .Values.Model.Flows.Index()
            .Any(flow => _system.Values.Model.AddsCases(flow.Item) && _system.Values.Compiled.NeedsContact(flow.Index));

    /// <summary>Whether a case's own moves are independent of other cases, as a branching process needs.</summary>
    public bool CasesActAlone { get; } = true;

    /// <summary>Whether every infected state is a stay and some are lists, which makes the model one of whole days.</summary>
    public bool IsDaily => _stays.Length == _slots.Length && Array.Exists(_stays, each => each.Stay.Definition.IsDaily);

    public double R0 => Radius(_ => 1);

    // The states that infection enters, and the time that one who enters each spends in every state: those columns of V⁻¹.
    private int[] Entries => field ??= [.. Enumerable.Range(0, _slots.Length).Where(row => _f.Row(row).Exists(value => value != 0))];

    private Matrix<double> Sojourns =>
        field ??= _v.LU().Solve(Matrix<double>.Build.Dense(_slots.Length, Entries.Length, (row, entry) => row == Entries[entry] ? 1 : 0));

    public static int[] InfectedSlots(FlowSystem system) =>
        [.. Enumerable.Range(0, system.Size).Where(slot => system.Values.Model.IsInfected(system.Owners[slot]))];

    /// <summary>The spectral radius of F V⁻¹, with each compartment's infectiousness scaled.</summary>
    public double Radius(Func<int, double> scale)
    {
        double[] scales = [.. _slots.Select(slot => scale(_system.Owners[slot]))];
        var generation =
            Matrix<double>.Build.Dense(Entries.Length, _slots.Length, (entry, column) => _f[Entries[entry], column] * scales[column])
            * Sojourns;
        return generation.RowCount == 1 ? Math.Abs(generation[0, 0]) : Spectrum.Of(generation).Max(value => value.Magnitude);
    }

    /// <summary>The Malthusian rate: the r that is the leading eigenvalue of F - V when the stays are taken at r. Null if there is none.</summary>
    public double? GrowthRate()
    {
        // Day by day, a case infects at the end of each day it is counted, not throughout it, which discounts its infections by r/(e^r - 1).
        bool daily = IsDaily;
        double Leading(double r) =>
            Spectrum.Of(_f * (daily && r != 0 ? r / LogMath.ExpM1(r) : 1) - WithStaysAt(_ => r)).Max(value => value.Real);
        double guess = Leading(0);
        double far = guess;
        if (_stays.Length == 0 || Math.Abs(guess) < 1e-12)
            return guess;

        // A lognormal tail outlasts every exponential decline.
        if (guess < 0 && Array.Exists(_stays, each => each.Stay.Definition.HasHeavyTail))
            return null;
        for (int doubling = 0; doubling < 40 && (Leading(far) - far) * guess > 0; doubling++)
            far *= 2;
        return Brent.TryFindRoot(r => (Leading(r) - r) / guess, Math.Min(0, far), Math.Max(0, far), 1e-11, 200, out double root)
            ? root
            : null;
    }

    /// <summary>The chance that these first cases start a line that never dies out, by the multi-type branching process. Null if that takes too long.</summary>
    public double? OutbreakProbability(double[] firstCases, CancellationToken cancellationToken)
    {
        if (Survival(cancellationToken) is not { } survival)
            return null;
        double DiesOut(int compartment) =>
            Math.Max(0, _system.Entrances[compartment].Sum(entrance => entrance.Share * (1 - survival[_places[entrance.Slot]])));
        double logNone = Outputs
            .Infected(_system.Values.Model)
            .Where(compartment => firstCases[compartment] > 0)
            .Sum(compartment => firstCases[compartment] * Math.Log(DiesOut(compartment)));
        return 1 - Math.Exp(Math.Min(0, logNone));
    }

    // With u the chances of survival, a case in state i starts lasting lines at the rate b_i = Σ_j F_ji u_j, so (Vᵀ + diag b) u = b.
    // Near the threshold that iteration only creeps, so every third round leaps to where it is heading (Aitken).
    private Vector<double>? Survival(CancellationToken cancellationToken)
    {
        Vector<double> Next(Vector<double> chances)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var lasting = _f.TransposeThisAndMultiply(chances);
            return (WithStaysAt(place => lasting[place]).Transpose() + Matrix<double>.Build.DenseOfDiagonalVector(lasting)).Solve(lasting);
        }
        var survival = Vector<double>.Build.Dense(_slots.Length, 1);
        for (int rounds = 0; rounds < Math.Clamp(2e9 / Math.Pow(_slots.Length + 20, 3), 90, 30_000); rounds += 3)
        {
            Vector<double> first = Next(survival);
            Vector<double> second = Next(first);
            Vector<double> third = Next(second);
            double before = (second - first).AbsoluteMaximum();
            double change = (third - second).AbsoluteMaximum();
            double ahead = change < before ? change / (before - change) : 0;
            if (change < 1e-14 * third.Maximum() || (change < before && change * (1 + ahead) < 1e-12))
                return third;
            survival = (third + ahead * (third - second)).PointwiseMaximum(third / 4).PointwiseMinimum(1);
        }
        return null;
    }

    // A stay's column of V is all in proportion to its exit rate.
    private Matrix<double> WithStaysAt(Func<int, double> rate)
    {
        var moves = _v.Clone();
        foreach (var (place, stay) in _stays)
            moves.SetColumn(place, _v.Column(place) * (stay.Mean * stay.EquivalentRate(rate(place))));
        return moves;
    }
}
