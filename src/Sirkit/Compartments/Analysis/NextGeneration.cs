using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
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
    private readonly (int Place, Stay Stay)[] _stays;

    // What the rates contribute, and what the stays do for each unit of their exit rates.
    private readonly (Matrix<double> F, Matrix<double> V) _byRates;
    private readonly (Matrix<double> F, Matrix<double> V)? _byStays;

    // The rate at which each state's own people are taken, against any stay.
    private readonly double[] _hazards;
    private readonly Matrix<double> _f;
    private readonly Matrix<double> _v;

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
        _stays =
        [
            .. system.StayExits.Select(exit => (Place: _places[exit.Slot], system.Values.StayOf(exit.Flow))).Where(each => each.Place >= 0),
        ];
        _hazards = new double[_slots.Length];
        Matrix<double> Zeros() => Matrix<double>.Build.Dense(_slots.Length, _slots.Length);
        _byRates = (Zeros(), Zeros());
        _byStays = _stays.Length > 0 ? (Zeros(), Zeros()) : null;

        var slopes = system.Slopes(0, system.Spread(compartments)).FindAll(slope => slope.Slot >= 0 && _places[slope.Slot] >= 0);
        double[]? factors = strengths?.Invoke(slopes);
        foreach (var (index, slot, value) in slopes)
        {
            bool isStay = model.Flows[index].Kind == FlowKind.Stay;
            Add(model.Flows[index], slot, isStay ? 1 : value, factors?[index] ?? 1, isStay ? _byStays!.Value : _byRates);
        }
        var matrices = WithStaysAt(_ => 0);
        _f = matrices.F;
        _v = matrices.V;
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
    public bool CasesActAlone { get; private set; } = true;

    /// <summary>Whether every infected state is a stay and some are lists, which makes the model one of whole days.</summary>
    public bool IsDaily => _stays.Length == _slots.Length && Array.Exists(_stays, each => each.Stay.Definition.IsDaily);

    public double R0 => Radius(_ => 1);

    // The states that infection enters, and the time that one who enters each spends in every state: those columns of V⁻¹.
    private int[] Entries => field ??= [.. Enumerable.Range(0, _slots.Length).Where(row => _f.Row(row).Exists(value => value != 0))];

    private int[] Variables =>
        field ??= [.. Enumerable.Range(0, _slots.Length).Where(place => !_system.Values.Model.HoldsPeople(_system.Owners[_slots[place]]))];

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
        double Leading(double r)
        {
            var (f, v) = WithStaysAt(_ => r);
            return Spectrum.Of(f * (daily && r != 0 ? r / LogMath.ExpM1(r) : 1) - v).Max(value => value.Real);
        }
        double guess = Leading(0);
        double far = guess;
        if (_stays.Length == 0 || Math.Abs(guess) < 1e-12)
            return guess;

        // A lognormal tail outlasts every exponential decline, unless a rate cuts it short.
        if (guess < 0 && Array.Exists(_stays, each => each.Stay.Definition.HasHeavyTail && _hazards[each.Place] == 0))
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
        var lasting = _f.TransposeThisAndMultiply(survival);
        logNone -= Variables.Zip(ValueOfVariables(lasting), (place, value) => firstCases[_slots[place]] * value).Sum();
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
            // What a case adds to a variable starts lines as surely as its contacts do, and is no move of its own.
            foreach (var (variable, value) in Variables.Zip(ValueOfVariables(lasting)))
                lasting -= _v.Row(variable) * value;
            var moves = WithStaysAt(place => lasting[place]).V.Clone();
            foreach (int variable in Variables)
            {
                moves.ClearRow(variable);
                moves[variable, variable] = 1;
                lasting[variable] = 0;
            }
            return (moves.Transpose() + Matrix<double>.Build.DenseOfDiagonalVector(lasting)).Solve(lasting);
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

    // The lasting lines that one unit of each variable starts before it decays.
    private double[] ValueOfVariables(Vector<double> lasting)
    {
        if (Variables.Length == 0)
            return [];
        var decay = Matrix<double>.Build.Dense(Variables.Length, Variables.Length, (row, column) => _v[Variables[column], Variables[row]]);
        return [.. decay.Solve(Vector<double>.Build.Dense(Variables.Length, row => lasting[Variables[row]]))];
    }

    // One flow's slope with respect to one infected slot.
    private void Add(Flow flow, int slot, double slope, double strength, (Matrix<double> F, Matrix<double> V) matrices)
    {
        var model = _system.Values.Model;
        int column = _places[slot];
        foreach (var (source, count) in flow.Sources.Where(source => model.IsInfected(source.Compartment)))
        {
            bool isOwn = _system.Owners[slot] == source;
            matrices.V[isOwn ? column : _places[source], column] += count * slope;
            _hazards[column] += isOwn && flow.HasRate ? count * slope : 0;
            CasesActAlone &= (isOwn && count == 1) || slope == 0;
        }
        double fresh = model.ShareOfNewCases(flow);
        var targets = Array.FindAll(flow.Targets, target => model.IsInfected(target.Compartment));
        CasesActAlone &= targets is [] or [{ Count: 1 }] || slope == 0;
        foreach (var (target, count) in targets)
        {
            foreach (var (entrance, share) in _system.Entrances[target])
            {
                if (fresh > 0)
                    matrices.F[_places[entrance], column] += share * slope * strength * count * fresh;
                if (fresh < 1)
                    matrices.V[_places[entrance], column] -= share * slope * count * (1 - fresh);
            }
        }
    }

    // Each stay has the exit rate that stands for its law, against its competing rates and one more.
    private (Matrix<double> F, Matrix<double> V) WithStaysAt(Func<int, double> rate)
    {
        if (_byStays is not { } byStays)
            return _byRates;
        var f = _byRates.F.Clone();
        var v = _byRates.V.Clone();
        foreach (var (place, stay) in _stays)
        {
            double exitRate = stay.EquivalentRate(_hazards[place] + rate(place));
            f.SetColumn(place, f.Column(place) + byStays.F.Column(place) * exitRate);
            v.SetColumn(place, v.Column(place) + byStays.V.Column(place) * exitRate);
        }
        return (f, v);
    }
}
