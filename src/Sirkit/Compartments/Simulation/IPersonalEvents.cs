using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>Events that are timed for each person, which an <see cref="EventLoop"/> takes in turn with those that it draws from the rates.</summary>
internal interface IPersonalEvents
{
    /// <summary>Infinite if there is none.</summary>
    double NextTime { get; }

    /// <summary>Takes the next, and returns its flow; null if it turns out to move nobody.</summary>
    int? Release(ref RandomStream random);

    /// <summary>Follows every move, once it has been counted. It returns true if it has changed the counts further.</summary>
    bool Move(int flow, double time, ref RandomStream random);
}
