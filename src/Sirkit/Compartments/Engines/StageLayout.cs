using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Engines;

/// <summary>Gives each exponential stage of a model's stays a slot in the state of a <see cref="FlowSystem"/>, which describes these lists.</summary>
internal sealed class StageLayout
{
    private const int MostSlots = 2_000_000;

    public StageLayout(ModelValues values, bool staged)
    {
        var model = values.Model;
        Owners = new(model.Compartments.Count + model.Flows.Count);
        Entrances = new List<(int, double)>[model.Compartments.Count];
        Sources = new int[model.Flows.Count];
        for (int compartment = 0; compartment < Entrances.Length; compartment++)
        {
            Owners.Add(compartment);
            Entrances[compartment] = new(1);
        }
        for (int flow = 0; flow < Sources.Length; flow++)
        {
            Owners.Add(Flow.Outside);
            Sources[flow] = model.Flows[flow].From;
        }
        foreach (var stay in values.Stays)
            AddStay(stay, staged ? stay.Stages!.Value : 1);
        for (int compartment = 0; compartment < Entrances.Length; compartment++)
        {
            if (Entrances[compartment].Count == 0)
                Entrances[compartment].Add((compartment, 1));
        }
    }

    public List<int> Owners { get; }

    public List<(int Slot, double Share)>[] Entrances { get; }

    /// <summary>The slot that each flow draws on.</summary>
    public int[] Sources { get; }

    public List<(int From, int To, double Rate)> StageSteps { get; } = [];

    public List<(int Flow, int Slot, double Rate)> StayExits { get; } = [];

    private void AddStay(Stay stay, int stages)
    {
        int compartment = Sources[stay.Flow];
        double rate = stages / stay.Mean;
        int slot = Entrances[compartment].Count == 0 ? compartment : AddSlot(compartment);
        Entrances[compartment].Add((slot, stay.Share));
        for (int stage = 1; stage < stages; stage++)
        {
            int next = AddSlot(compartment);
            StageSteps.Add((slot, next, rate));
            slot = next;
        }
        Sources[stay.Flow] = slot;
        StayExits.Add((stay.Flow, slot, rate));
        if (Owners.Count > MostSlots)
            throw new InputException($"The stays have more than {Prose.Count(MostSlots)} stages in all. Use `engine: step`.");
    }

    private int AddSlot(int compartment)
    {
        Owners.Add(compartment);
        return Owners.Count - 1;
    }
}
