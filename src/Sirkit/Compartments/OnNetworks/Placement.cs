using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Networks;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>What a file says of a network's people.</summary>
/// <param name="File">For messages.</param>
/// <param name="Groups">The indexes that it gives.</param>
/// <param name="GroupOf">Each node's member of those.</param>
/// <param name="Compartments">Each node's at the start, where it gives one.</param>
internal sealed record Roster(string File, Shape Groups, int[] GroupOf, int?[] Compartments);

/// <summary>
/// Where a model's people start on a network. Those who are not named are shared at random among their group's nodes: each node is in its
/// group's largest compartment, unless a run picks it for another.
/// </summary>
internal sealed class Placement
{
    private readonly CheckedModel _model;
    private readonly ContactNetwork _network;
    private readonly Roster? _roster;

    // The people who have no node yet.
    private readonly double[] _left;
    private readonly int?[] _named;

    // Null for a compartment that lacks one of the roster's indexes.
    private readonly int?[] _groupOfCompartment;

    /// <param name="values">The model.</param>
    /// <param name="network">The network.</param>
    /// <param name="first">The names of some of those who start infected.</param>
    /// <param name="roster">Null if there is no such file.</param>
    /// <exception cref="InputException">The model's people do not fit the nodes.</exception>
    public Placement(ModelValues values, ContactNetwork network, IEnumerable<string> first, Roster? roster)
    {
        _model = values.Model;
        _network = network;
        _roster = roster;
        if (!_model.HasInfected)
        {
            throw new InputException(
                $"{_model.Source.Name}: On a network, the model must say who is infected. Add a line such as 'infected I'."
            );
        }

        RequireAsManyAsNodes(values);
        _named = [.. roster?.Compartments ?? new int?[network.NodeCount]];
        Values = Array.TrueForAll(_named, compartment => compartment is not null) ? StartedAsNamed(values) : values;
        _left = JumpSystem.WholePeople(Values);
        _groupOfCompartment = GroupsOfCompartments();
        TakeNamed();
        foreach (int node in first.Select(network.Find).Distinct())
            NameFirstCase(node);
        Baseline = Array.ConvertAll(_named, compartment => compartment ?? 0);
        ShareTheRest();
    }

    /// <summary>The model, with the roster's start if that names everyone's.</summary>
    public ModelValues Values { get; }

    /// <summary>Each node's compartment before a run picks the minorities.</summary>
    public int[] Baseline { get; }

    public List<(int Compartment, int People, int[] Nodes)> Minorities { get; } = [];

    public List<string> Warnings { get; } = [];

    public static double PeopleOf(ModelValues values) => Count(values, Outputs.People(values.Model));

    private static double Count(ModelValues values, int[] compartments)
    {
        double[] start = JumpSystem.WholePeople(values);
        return compartments.Sum(slot => start[slot]);
    }

    // The setting that gives some compartments so many people, of the largest parameter that can.
    private static string Remedy(ModelValues values, int[] compartments, double wanted)
    {
        var model = values.Model;
        HashSet<int> read =
        [
            .. model.Graph.NeededWithDefinitions(
                compartments.Select(slot => model.Compartments[slot].Initial),
                values.Settings.ContainsKey
            ),
        ];
        double Unrounded(ModelValues other) => compartments.Sum(slot => other.Nodes[model.Compartments[slot].Initial]);
        double now = Unrounded(values);
        var candidates = model
            .Parameters.Where(parameter => read.Contains(parameter.Node))
            .OrderByDescending(parameter => values.Nodes[parameter.Node]);
        foreach (var parameter in candidates.Take(50))
        {
            double value = values.Nodes[parameter.Node];
            double slope = Unrounded(values.With([(parameter.Node, value + 1)], check: false)) - now;
            double needed = Numerics.Rounding.Tidy(Math.Round(value + (wanted - now) / slope, 6));
            var mended = values.With([(parameter.Node, needed)], check: false);
            bool isProper = Outputs.People(model).All(slot => mended.Nodes[model.Compartments[slot].Initial] is >= 0 and < 1e15);
            if (isProper && Count(mended, compartments) == wanted)
                return Invariant($"Give `set: {parameter.Name}={needed}`.");
        }
        return "Change its starting values, or name them with 'param' so that `set` can.";
    }

    private void RequireAsManyAsNodes(ModelValues values)
    {
        double people = PeopleOf(values);
        int nodes = _network.NodeCount;
        if (people == nodes)
            return;
        bool mayLackLoners = people > nodes && people <= ContactNetwork.MostNodes && _network.Names.Count > 0;
        throw new InputException(
            $"The model has {Prose.Count((long)people, "person", "people")}, and the network {Prose.Count(nodes, "node")}. They must be as many. "
                + (
                    _network.Others.Count > 0
                        ? $"The nodes include {Prose.List(_network.Others.Select(Prose.Quote), most: 5)} from `nodes_file`, whom no edge names; check the spelling. "
                        : ""
                )
                + Remedy(values, Outputs.People(_model), nodes)
                + (mayLackLoners ? Invariant($" Or if the others have no contacts, give `nodes: {people}`.") : "")
        );
    }

    private ModelValues StartedAsNamed(ModelValues values)
    {
        double[] own = JumpSystem.WholePeople(values);
        double[] start = [.. own.Select((value, slot) => _model.HoldsPeople(slot) ? 0 : value)];
        Array.ForEach(_named, compartment => start[compartment!.Value]++);
        string[] changes =
        [
            .. Outputs
                .People(_model)
                .Where(slot => start[slot] != own[slot])
                .Select(slot => Invariant($"{_model.Compartments[slot].Name} = {start[slot]} in place of {own[slot]}")),
        ];
        if (changes.Length == 0)
            return values;
        Warnings.Add($"{_roster!.File} says where everyone starts, so the runs begin with {Prose.List(changes, most: 6)}.");
        return new ModelValues(values.Compiled, values.Settings) { GivenStart = start };
    }

    private int?[] GroupsOfCompartments()
    {
        var groups = new int?[_model.Compartments.Count];
        foreach (var family in _model.Families)
        {
            var indexes = family.Shape.Indexes.ToList();
            int[] axes = [.. (_roster?.Groups.Indexes ?? []).Select(index => indexes.IndexOf(index))];
            for (int member = 0; member < family.Shape.Size && !axes.Contains(-1); member++)
            {
                int[] places = family.Shape.Places(member);
                groups[family.FirstSlot + member] = (int)(_roster?.Groups.MemberAt(Array.ConvertAll(axes, axis => places[axis])) ?? 0);
            }
        }
        return groups;
    }

    private int GroupOf(int node) => _roster?.GroupOf[node] ?? 0;

    private string InGroup(int group) =>
        _roster is { Groups.Indexes.Count: > 0 } ? $" in the group {Prose.Quote(string.Join(", ", _roster.Groups.Labels(group)))}" : "";

    private void TakeNamed()
    {
        foreach (var (compartment, count) in _named.OfType<int>().CountBy(compartment => compartment))
        {
            if (count > _left[compartment])
            {
                throw new InputException(
                    $"{_roster!.File} starts {Prose.Count(count, "person", "people")} in {_model.Compartments[compartment].Name}, and the model only {Prose.Count((long)_left[compartment])}. "
                        + Remedy(Values, [compartment], count)
                );
            }
            _left[compartment] -= count;
        }
    }

    private void NameFirstCase(int node)
    {
        string name = Prose.Quote(_network.NameOf(node)!);
        if (_named[node] is { } given)
        {
            if (!_model.IsInfected(given))
                throw new InputException($"`first` names {name}, whom {_roster!.File} starts in {_model.Compartments[given].Name}.");
            return;
        }
        int[] fitting = [.. Outputs.InfectedPeople(_model).Where(slot => (_groupOfCompartment[slot] ?? GroupOf(node)) == GroupOf(node))];
        if (fitting.FirstOrDefault(slot => _left[slot] > 0, -1) is not (>= 0 and var compartment))
        {
            double infected = Count(Values, fitting);
            throw new InputException(
                $"The model starts with {Prose.Count((long)infected)} infected{InGroup(GroupOf(node))}, and none is left for {name} of `first`. "
                    + Remedy(Values, fitting, infected + 1)
            );
        }
        _named[node] = compartment;
        _left[compartment]--;
    }

    private void ShareTheRest()
    {
        int[] unplaced = [.. Outputs.People(_model).Where(slot => _left[slot] > 0)];
        if (unplaced.FirstOrDefault(slot => _groupOfCompartment[slot] is null, -1) is >= 0 and var loose)
        {
            throw new InputException(
                $"{_model.Compartments[loose].Name} lacks the groups that {_roster!.File} gives, so its people have no nodes. Name them in a column 'compartment', or by `first`."
            );
        }

        var compartments = unplaced.ToLookup(slot => _groupOfCompartment[slot]!.Value);
        foreach (var nodes in Enumerable.Range(0, _named.Length).Where(node => _named[node] is null).GroupBy(GroupOf))
        {
            int[] pool = [.. nodes];
            int[] bySize = [.. compartments[nodes.Key].OrderByDescending(slot => _left[slot])];
            if (bySize.Sum(slot => _left[slot]) != pool.Length)
                throw GroupMismatch(nodes.Key, pool.Length - bySize.Sum(slot => _left[slot]));
            Array.ForEach(pool, node => Baseline[node] = bySize[0]);
            Minorities.AddRange(bySize.Skip(1).Select(slot => (slot, (int)_left[slot], pool)));
        }
    }

    private InputException GroupMismatch(int group, double shortfall)
    {
        int[] compartments = [.. Outputs.People(_model).Where(slot => _groupOfCompartment[slot] == group)];
        double people = Count(Values, compartments);
        return new(
            $"The model has {Prose.Count((long)people, "person", "people")}{InGroup(group)}, and {_roster!.File} has {Prose.Count((long)(people + shortfall))}. "
                + $"{Remedy(Values, compartments, people + shortfall)} The other groups must agree too."
        );
    }
}
