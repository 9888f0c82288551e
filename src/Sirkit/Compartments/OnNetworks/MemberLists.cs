using Sirkit.Numerics;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>The people in those compartments from which someone may have to be picked at random.</summary>
internal sealed class MemberLists(PersonRules rules, int people)
{
    private readonly List<int>[] _members = [.. rules.Compartments.Select(_ => new List<int>())];
    private readonly int[] _places = new int[Array.Exists(rules.Compartments, each => each.IsListed) ? people : 0];

    public void Clear() => Array.ForEach(_members, members => members.Clear());

    public void CopyFrom(MemberLists other)
    {
        Clear();
        foreach (var (own, others) in _members.Zip(other._members))
            own.AddRange(others);
        other._places.CopyTo(_places, 0);
    }

    public void Add(int compartment, int person)
    {
        _places[person] = _members[compartment].Count;
        _members[compartment].Add(person);
    }

    public void Remove(int compartment, int person)
    {
        var members = _members[compartment];
        int last = members[^1];
        members[_places[person]] = last;
        _places[last] = _places[person];
        members.RemoveAt(members.Count - 1);
    }

    /// <summary>Anyone in some compartments, each as likely as another; null if they are all empty.</summary>
    public int? Pick(ReadOnlySpan<int> compartments, ref RandomStream random)
    {
        int count = 0;
        foreach (int compartment in compartments)
            count += _members[compartment].Count;
        int place = random.NextBelow(count);
        foreach (int compartment in compartments)
        {
            if (place < _members[compartment].Count)
                return _members[compartment][place];
            place -= _members[compartment].Count;
        }
        return null;
    }
}
