using System.Numerics;
using System.Runtime.CompilerServices;
using Sirkit.Numerics;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Simulation;

/// <summary>A step of Dormand and Prince's pair in every lane, each from its own time and of its own length.</summary>
internal sealed class LaneStepper(FlowPlan plan, LaneSlopes slopes, int laneCount)
{
    private const double LeastTolerance = 1e-280;

    private readonly LaneRows[] _slopes = [.. Enumerable.Range(0, 7).Select(_ => new LaneRows(plan.System.Size, laneCount))];
    private readonly LaneRows _clock = new(5, laneCount);

    // The absolute tolerance of most slots, and that of the infected.
    private readonly LaneRows _tolerances = new(2, laneCount);

    public LaneRows Start { get; } = new(plan.System.Size, laneCount);

    public LaneRows End { get; } = new(plan.System.Size, laneCount);

    public LaneRows StartSlope => _slopes[0];

    public LaneRows EndSlope => _slopes[^1];

    public Span<double> Times => _clock[0];

    public Span<double> Lengths => _clock[1];

    /// <summary>Those of the last stage taken, and so after a step its ends.</summary>
    public Span<double> EndTimes => _clock[2];

    /// <summary>Each lane's worst, as a multiple of the tolerance. It is not finite where the step failed.</summary>
    public Span<double> Errors => _clock[3];

    /// <summary>1 in each lane whose step met a threshold, and otherwise 0.</summary>
    public Span<double> Crosses => _clock[4];

    /// <summary>Takes the slope at the start afresh.</summary>
    public void Restart(int lanes)
    {
        slopes.Find(Start, Times, StartSlope, lanes);
        for (int lane = 0; lane < lanes && slopes.HasThresholds; lane++)
            slopes.NoteSides(lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Attempt(int lanes)
    {
        Crosses.Clear();
        for (int stage = 0; stage < DormandPrince.Times.Length; stage++)
        {
            foreach (int slot in plan.MovingSlots)
                Advance(slot, DormandPrince.StageWeights[stage], lanes);
            VectorMath.Combine(EndTimes, 1, Times, DormandPrince.Times[stage], Lengths[..lanes]);
            slopes.Find(End, EndTimes, _slopes[stage + 1], lanes);
            slopes.MarkCrossings(Crosses, lanes);
        }
        Errors.Clear();
        SetTolerances(lanes);
        foreach (int slot in plan.MovingSlots)
            AddError(slot, _tolerances.Vectors(plan.IsInfected[slot] ? 1 : 0, lanes), lanes);
    }

    // The infected are followed however few they are, since they may grow again.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetTolerances(int lanes)
    {
        _tolerances[0].Fill(plan.AbsoluteTolerance);
        var usual = new Vector<double>(plan.AbsoluteTolerance);
        Span<Vector<double>> tolerances = _tolerances.Vectors(1, lanes);
        tolerances.Clear();
        foreach (int slot in plan.InfectedSlots)
            VectorMath.AddMultiple(_tolerances[1], FlowPlan.Negligible, Start[slot][..lanes]);
        for (int k = 0; k < tolerances.Length; k++)
        {
            var isAnyInfected = Vector.GreaterThan<double>(tolerances[k], new Vector<double>(LeastTolerance));
            tolerances[k] = Vector.ConditionalSelect(isAnyInfected, Vector.Min(tolerances[k], usual), usual);
        }
    }

    // A stage that the weights do not reach may hold anything, so the first stands in for it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Term TermOf(int stage, int slot, double[] weights)
    {
        bool isUsed = stage < weights.Length;
        return new Term(ref _slopes[isUsed ? stage : 0][slot, 0], isUsed ? weights[stage] : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(int slot, double[] weights, int lanes)
    {
        Span<Vector<double>> ends = End.Vectors(slot, lanes);
        Span<Vector<double>> starts = Start.Vectors(slot, lanes);
        Span<Vector<double>> lengths = _clock.Vectors(1, lanes);
        var first = TermOf(0, slot, weights);
        var second = TermOf(1, slot, weights);
        var third = TermOf(2, slot, weights);
        var fourth = TermOf(3, slot, weights);
        var fifth = TermOf(4, slot, weights);
        var sixth = TermOf(5, slot, weights);
        for (int k = 0; k < ends.Length; k++)
            ends[k] = starts[k] + lengths[k] * (first[k] + second[k] + third[k] + (fourth[k] + fifth[k] + sixth[k]));
    }

    // The second stage has no part in the error.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddError(int slot, Span<Vector<double>> tolerances, int lanes)
    {
        Span<Vector<double>> ends = End.Vectors(slot, lanes);
        Span<Vector<double>> starts = Start.Vectors(slot, lanes);
        Span<Vector<double>> lengths = _clock.Vectors(1, lanes);
        Span<Vector<double>> errors = _clock.Vectors(3, lanes);
        var first = TermOf(0, slot, DormandPrince.ErrorWeights);
        var third = TermOf(2, slot, DormandPrince.ErrorWeights);
        var fourth = TermOf(3, slot, DormandPrince.ErrorWeights);
        var fifth = TermOf(4, slot, DormandPrince.ErrorWeights);
        var sixth = TermOf(5, slot, DormandPrince.ErrorWeights);
        var seventh = TermOf(6, slot, DormandPrince.ErrorWeights);
        var relative = new Vector<double>(plan.RelativeTolerance);
        for (int k = 0; k < ends.Length; k++)
        {
            var error = lengths[k] * (first[k] + third[k] + fourth[k] + (fifth[k] + sixth[k] + seventh[k]));
            var allowed = tolerances[k] + relative * Vector.MaxNative(Vector.Abs(starts[k]), Vector.Abs(ends[k]));
            errors[k] = Vector.Max(errors[k], Vector.Abs(error) / allowed);
        }
    }

    // One stage's row of slopes, with its weight.
    private readonly ref struct Term
    {
        private readonly ref double _first;
        private readonly Vector<double> _weight;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Term(ref double first, double weight)
        {
            _first = ref first;
            _weight = new Vector<double>(weight);
        }

        public Vector<double> this[int vector]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => _weight * Vector.LoadUnsafe(ref _first, (nuint)(vector * Vector<double>.Count));
        }
    }
}
