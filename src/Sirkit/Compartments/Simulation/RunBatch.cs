using System.Runtime.CompilerServices;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>
/// Runs that go through the timetable side by side, one in each lane. This part starts them and carries out campaigns; an engine takes them
/// across each stretch. One thread uses a batch over and over.
/// </summary>
internal abstract class RunBatch(SimulationPlan plan, int lanes, int ownRows)
{
    private readonly int[] _compartmentsWithStays =
    [
        .. plan.Values.Stays.Select(stay => plan.Chain.Model.Flows[stay.Flow].From).Distinct(),
    ];

    public LaneRows Rows { get; } = new(plan.FreeRow + ownRows, lanes);

    protected SimulationPlan Plan => plan;

    protected JumpSystem Chain => plan.Chain;

    /// <summary>The lanes in use. Those beyond the runs asked for repeat the first run, to fill the last vector.</summary>
    protected int Used { get; private set; }

    protected CancellationToken CancellationToken { get; private set; }

    /// <summary>Does up to a batch of runs, calling <paramref name="onOutput"/> with the number of each output when the rows hold it.</summary>
    public void Run(long first, int count, Action<int> onOutput, CancellationToken cancellationToken)
    {
        Used = Math.Min(lanes, (count + LaneRows.Widest - 1) / LaneRows.Widest * LaneRows.Widest);
        CancellationToken = cancellationToken;
        Begin(first, count);
        RunCampaigns(0);
        int output = 0;
        onOutput(output++);
        foreach (var stretch in plan.Stretches)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Advance(stretch);
            RunCampaigns(stretch.To);
            if (stretch.To == plan.Times[output])
                onOutput(output++);
        }
    }

    protected abstract void Advance(Stretch stretch);

    /// <summary>Forgets the runs before.</summary>
    protected virtual void Reset() { }

    /// <summary>Starts the stays of people who have just been counted into a compartment that has them.</summary>
    protected virtual void Enter(int lane, int compartment, long people, double time, ref RandomStream random)
    {
        var entrances = Chain.Entrances[compartment].ToList();
        var counts = new long[entrances.Count];
        CountSampler.Multinomial(ref random, people, [.. entrances.Select(entrance => entrance.Share)], counts);
        foreach (var (entrance, count) in entrances.Zip(counts))
            Rows[entrance.Slot, lane] += count;
    }

    /// <summary>Ends the stays of people picked at random from a compartment that has them.</summary>
    protected virtual void Withdraw(int lane, int compartment, long people, ref RandomStream random) =>
        Take(lane, [.. Chain.Stages[compartment]], people, ref random);

    /// <summary>Takes people at random out of some rows.</summary>
    protected void Take(int lane, int[] rows, long people, ref RandomStream random)
    {
        foreach (
            var (row, taken) in rows.Zip(
                CountSampler.WithoutReplacement(ref random, people, [.. rows.Select(row => (long)Rows[row, lane])])
            )
        )
        {
            Rows[row, lane] -= taken;
        }
    }

    protected void NotePeak(int lane, double time)
    {
        if (Rows[Chain.Infected, lane] > Rows[plan.PeakRow, lane])
        {
            Rows[plan.PeakRow, lane] = Rows[Chain.Infected, lane];
            Rows[plan.PeakTimeRow, lane] = time;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Begin(long first, int count)
    {
        Array.Clear(Rows.Cells);
        Reset();
        for (int slot = 0; slot < plan.Start.Length; slot++)
            Rows[slot].Fill(plan.Start[slot]);
        Rows[plan.PeakRow].Fill(plan.Start[Chain.Infected]);
        for (int lane = 0; lane < Used; lane++)
        {
            var random = new RandomStream(plan.Seed, first + (lane < count ? lane : 0));
            foreach (int compartment in _compartmentsWithStays)
            {
                if (plan.Start[compartment] > 0)
                    Enter(lane, compartment, (long)plan.Start[compartment], 0, ref random);
            }
            Rows.SetStream(plan.StreamRow, lane, random);
        }
    }

    private void RunCampaigns(double time)
    {
        for (int lane = 0; lane < Used && plan.Timeline.HasCampaign(time); lane++)
        {
            var random = Rows.GetStream(plan.StreamRow, lane);
            var wanted = plan.Timeline.Moves(time, Rows.Column(lane, Chain.FirstStage));
            if (wanted.Find(move => move.Moved > JumpSystem.MostPeople) is { Moved: > 0 } huge)
                throw RunFault.Explosion(Chain.Model, huge.Flow, time);
            List<(int Flow, long Moved)> moves = [];
            foreach (var group in WholeMoves.Together(Chain.Model, wanted))
                moves.AddRange(WholeMoves.Rounded(group, random.NextUniform()).Where(move => move.Moved > 0));
            foreach (var (flow, moved) in moves.Where(move => HasStays(Chain.Model.Flows[move.Flow].From)))
                Withdraw(lane, Chain.Model.Flows[flow].From, moved, ref random);
            foreach (var (flow, moved) in moves)
            {
                foreach (var (slot, by) in Chain.Changes(flow))
                    Rows[slot, lane] += by * moved;
                if (HasStays(Chain.Model.Flows[flow].To))
                    Enter(lane, Chain.Model.Flows[flow].To, moved, time, ref random);
            }
            NotePeak(lane, time);
            Rows.SetStream(plan.StreamRow, lane, random);
        }
    }

    private bool HasStays(int compartment) => compartment != Flow.Outside && _compartmentsWithStays.Contains(compartment);
}
