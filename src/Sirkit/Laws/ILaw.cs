namespace Sirkit.Laws;

/// <summary>
/// A probability distribution. Its roles are the interfaces that it has: <see cref="IObservationLaw"/>, <see cref="IStayLaw"/>,
/// <see cref="IPriorLaw"/> and <see cref="IDegreeLaw"/>. Each role names its own arguments, since a lognormal stay has a mean where a
/// lognormal prior has a median. A law holds no state, so threads may share it.
/// </summary>
internal interface ILaw
{
    string Name { get; }

    /// <summary>Whether it is written in some other way than as name(arguments), and so cannot be called by name.</summary>
    bool HasOwnSyntax => false;
}
