using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Exact;
using Sirkit.Compartments.Jumps;
using Sirkit.Laws;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>A fit's model at some values, as a Markov chain whose states hold all that the observations read.</summary>
internal sealed class ObservedChain
{
    public ObservedChain(FitProblem problem, ObservedFlows flows, ModelValues values, CancellationToken cancellationToken)
    {
        values.RequireStages("An exact likelihood", "`engine: gillespie`");
        Problem = problem;
        Flows = flows;
        Values = values;
        CancellationToken = cancellationToken;
        Jumps = new JumpSystem(values, staged: true);
        Timeline = new Timeline(values, Math.Max(1e-9, problem.End));
        Marks = Pulses.Marks(values, Timeline, problem.End);
        Plain = new StateCoding(Jumps, flows.Slots, counters: []);
        double[] start = Jumps.Start();
        Start = StateLaw.Of(Plain, [], StateChances.At(Plain, start));
        People = Outputs.People(values.Model);
        Population = People.Sum(slot => start[slot]);
    }

    public FitProblem Problem { get; }

    public ObservedFlows Flows { get; }

    public ModelValues Values { get; }

    public CancellationToken CancellationToken { get; }

    public JumpSystem Jumps { get; }

    public Timeline Timeline { get; }

    /// <summary>The times at which a step must end, where rates vary with time.</summary>
    public double[] Marks { get; }

    /// <summary>Of states with no tallies.</summary>
    public StateCoding Plain { get; }

    /// <summary>Before any campaign at 0.</summary>
    public StateLaw Start { get; }

    /// <summary>The slots that hold people.</summary>
    public int[] People { get; }

    /// <summary>At the start.</summary>
    public double Population { get; }

    public StateCoding CodingWith(Tally[] tallies) =>
        tallies.Length == 0 ? Plain : new StateCoding(Jumps, Flows.Slots, Array.ConvertAll(tallies, tally => Flows.FlowsOf(tally.Sum)));

    /// <summary>Whether a series is the count itself, as binomial(I, 1) is.</summary>
    public bool IsExact(int series)
    {
        var law = Values.Model.Observations[series].Law;
        return law.Definition is BinomialLaw && Values.Model.Graph.IsConstant(law.Arguments[1]) && Values.Nodes[law.Arguments[1]] == 1;
    }
}
