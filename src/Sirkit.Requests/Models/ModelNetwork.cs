using Sirkit.Compartments;
using Sirkit.Compartments.OnNetworks;
using Sirkit.Data.Networks;
using Sirkit.Networks;

namespace Sirkit.Requests;

/// <summary>The network that a request runs its model on. One drawn from degrees has as many nodes as the model has people.</summary>
internal sealed class ModelNetwork
{
    private readonly Job _job;
    private readonly long _seed;
    private readonly int? _nodes;
    private readonly DegreeDistribution _degrees;
    private readonly RosterReader? _people;
    private readonly bool _isGiven;
    private ContactNetwork? _network;
    private Roster? _roster;

    /// <param name="job">The run.</param>
    /// <param name="source">Its settings of the network.</param>
    /// <param name="nodesFile">Null if there is none.</param>
    /// <param name="chosen">The model, which gains the warnings.</param>
    /// <param name="seed">For a network that is drawn.</param>
    public ModelNetwork(Job job, NetworkSource source, string? nodesFile, ChosenModel chosen, long seed)
    {
        _job = job;
        _seed = seed;
        _nodes = source.Contacts.Nodes;
        _people = nodesFile is null ? null : new RosterReader(job.Read(nodesFile), chosen.Model.Checked, job.CancellationToken);
        (_degrees, _network) = (source with { Contacts = source.Contacts with { Others = _people?.Names ?? [] } }).Read(
            job,
            chosen.Warnings
        );
        _isGiven = _network is not null;
        var first = For(chosen.TakesAllScenarios ? chosen.Model : chosen.At(chosen.Sweep.Points[0]));
        chosen.Warnings.AddRange([.. _isGiven ? [] : first.Network.Warnings, .. _people?.Warnings ?? []]);
        UsualRuns = NetworkTrial.UsualRuns(first.Network);
        IsSmallAndDrawn = !_isGiven && NetworkSource.IsSmall(first.Network, runs: 2);
    }

    /// <summary>Few enough on a large network to take some seconds.</summary>
    public long UsualRuns { get; }

    public bool IsSmallAndDrawn { get; }

    public (ContactNetwork Network, Roster? Roster) For(CompartmentModel model)
    {
        int? nodes = _nodes ?? (_degrees.Counts is null ? (int)Math.Min(int.MaxValue, Placement.PeopleOf(model.Values)) : null);
        if (_network is null || (!_isGiven && nodes is not null && nodes != _network.NodeCount))
        {
            _network = _degrees.Generate(nodes, _seed, _job.CancellationToken);
            _roster = null;
        }
        _roster ??= _people?.For(_network);
        return (_network, _roster);
    }
}
