using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Laws;

namespace Sirkit.Compartments.Engines;

/// <summary>Gives each stage of a model's stays a slot in the state of a <see cref="FlowSystem"/>, which describes these lists.</summary>
internal sealed class StageLayout
{
    private const int MostSlots = 2_000_000;

    private readonly CheckedModel _model;

    public StageLayout(ModelValues values, bool staged)
    {
        _model = values.Model;
        Owners = new(_model.Compartments.Count + _model.Flows.Count);
        Entrances = new List<(int, double)>[_model.Compartments.Count];
        for (int compartment = 0; compartment < Entrances.Length; compartment++)
        {
            Owners.Add(compartment);
            Entrances[compartment] = new(1);
        }
        Owners.AddRange(Enumerable.Repeat(Flow.Outside, _model.Flows.Count));
        if (values.Stays.Count > 0)
            AddStays(values.Stays, staged);
        for (int compartment = 0; compartment < Entrances.Length; compartment++)
        {
            if (Entrances[compartment].Count == 0)
                Entrances[compartment].Add((compartment, 1));
        }
    }

    public List<int> Owners { get; }

    public List<(int Slot, double Share)>[] Entrances { get; }

    public List<(int From, int To, double Rate)> StageSteps { get; } = [];

    public List<(int Flow, int Slot, double Rate)> StayExits { get; } = [];

    public List<DelayLine> DelayLines { get; } = [];

    private void AddStays(IReadOnlyList<Stay> stays, bool staged)
    {
        List<(int Flow, Delay Delay)> delays = [];
        foreach (var stay in stays)
        {
            var form = staged ? stay.Definition.Form(stay.Arguments) : new StayForm([StageRow.Erlang(1, 1, stay.Mean)], []);
            foreach (var row in form.Rows)
                AddRow(stay, row);
            if (stay.Share > 0)
                delays.AddRange(form.Delays.Select(delay => (stay.Flow, delay with { Share = stay.Share * delay.Share })));
        }
        foreach (var exits in delays.GroupBy(exit => _model.Flows[exit.Flow].From))
            AddDelayLine(exits.Key, [.. exits]);
    }

    private void AddRow(Stay stay, StageRow row)
    {
        int compartment = _model.Flows[stay.Flow].From;
        int slot = AddEntrance(compartment, stay.Share * row.Share);
        foreach (var (rate, exit) in row.Rates.Zip(row.Exits))
        {
            if (exit > 0)
                StayExits.Add((stay.Flow, slot, rate * exit));
            if (exit >= 1)
                break;
            int next = AddSlot(compartment);
            StageSteps.Add((slot, next, rate * (1 - exit)));
            slot = next;
        }
    }

    private void AddDelayLine(int compartment, (int Flow, Delay Delay)[] exits)
    {
        double share = exits.Sum(exit => exit.Delay.Share);
        int slot = AddEntrance(compartment, share);
        var within = exits.Select(exit => (exit.Flow, exit.Delay with { Share = exit.Delay.Share / share }));
        DelayLines.Add(new DelayLine(compartment, slot, AddSlot(Flow.Outside), AddSlot(Flow.Outside), within));
    }

    private int AddEntrance(int compartment, double share)
    {
        int slot = Entrances[compartment].Count == 0 ? compartment : AddSlot(compartment);
        Entrances[compartment].Add((slot, share));
        return slot;
    }

    private int AddSlot(int owner)
    {
        if (Owners.Count >= MostSlots)
            throw new InputException($"The stays have more than {Prose.Count(MostSlots)} stages in all. Use `engine: step`.");
        Owners.Add(owner);
        return Owners.Count - 1;
    }
}
