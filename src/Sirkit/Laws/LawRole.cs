namespace Sirkit.Laws;

/// <summary>The laws that can play one role.</summary>
internal sealed class LawRole<TLaw>
    where TLaw : class, ILaw
{
    private readonly Dictionary<string, TLaw> _byName = [];
    private readonly List<TLaw> _callable = [];
    private readonly Func<TLaw, IReadOnlyList<string>> _argumentsOf;

    public LawRole(IEnumerable<ILaw> laws, Func<TLaw, IReadOnlyList<string>> argumentsOf)
    {
        _argumentsOf = argumentsOf;
        foreach (var law in laws.OfType<TLaw>())
        {
            _byName.Add(law.Name, law);
            if (!law.HasOwnSyntax)
                _callable.Add(law);
        }
    }

    /// <summary>Those that a user can call by name.</summary>
    public IReadOnlyList<TLaw> Callable => _callable;

    public IEnumerable<string> Names => _callable.Select(law => law.Name);

    /// <summary>A law whose name has been checked already.</summary>
    public TLaw this[string name] => _byName[name];

    /// <summary>The law that a user called; null if there is none of that name.</summary>
    public TLaw? Find(string name) => _callable.Find(law => law.Name == name);

    public IReadOnlyList<string> ArgumentsOf(TLaw law) => _argumentsOf(law);

    /// <summary>For example "negbin(mean, size)".</summary>
    public string Usage(TLaw law) => $"{law.Name}({string.Join(", ", ArgumentsOf(law))})";
}
