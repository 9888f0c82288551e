using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Jumps;

/// <summary>One of the people whom an event takes out of a stay, being in a given stage of it.</summary>
/// <param name="Stage">Its slot.</param>
/// <param name="Compartment">Whose stage it is.</param>
/// <param name="TakenFromStage">The people whom the event has already taken from that stage.</param>
/// <param name="TakenFromCompartment">The same from the whole compartment.</param>
internal readonly record struct Pick(int Stage, int Compartment, int TakenFromStage, int TakenFromCompartment);

/// <summary>One kind of event, which is one move along a flow or between two stages.</summary>
/// <param name="Flow">The flow that it belongs to.</param>
/// <param name="Source">The first slot that it draws on, or <see cref="Language.Flow.Outside"/>.</param>
/// <param name="Node">Its rate is this node times its share; or if null, the source's people times the factor.</param>
/// <param name="Factor">A share of the flow, or a rate for each person.</param>
/// <param name="Changes">What it adds to each slot.</param>
internal sealed record Jump(int Flow, int Source, int? Node, double Factor, (int Slot, int By)[] Changes)
{
    /// <summary>All its sources, if it takes more than one person.</summary>
    public FlowEnd[] JointSources { get; init; } = [];

    public Pick[] Picks { get; init; } = [];

    /// <summary>The slots that its share depends on.</summary>
    public IEnumerable<int> Slots =>
        JointSources.Select(source => source.Compartment).Concat(Picks.Select(pick => pick.Stage)).Prepend(Source).Distinct();

    /// <summary>A source that has nobody; <see cref="Language.Flow.Outside"/> if there is none.</summary>
    public int EmptySource(double[] state)
    {
        foreach (var (source, _) in JointSources)
        {
            if (!(state[source] > 0))
                return source;
        }
        return Source == Language.Flow.Outside || state[Source] > 0 ? Language.Flow.Outside : Source;
    }

    /// <summary>Of its flow's rate. It is 0 if there are too few people for a whole move.</summary>
    public double Share(double[] state)
    {
        double share = Factor;
        foreach (var (source, count) in JointSources)
        {
            if (state[source] < count)
                return 0;
        }
        foreach (var (stage, compartment, fromStage, fromCompartment) in Picks)
        {
            if (state[stage] <= fromStage)
                return 0;
            share *= (state[stage] - fromStage) / (state[compartment] - fromCompartment);
        }
        return share;
    }
}
