namespace Sirkit.Data.Sbml;

internal enum QuantityKind
{
    Parameter,
    Species,

    /// <summary>The size of an SBML compartment.</summary>
    Size,

    /// <summary>The amount of a species whose id stands for a concentration.</summary>
    Amount,

    /// <summary>A name for a formula, which is written only where another needs it, such as a reaction's rate.</summary>
    Helper,
}

/// <summary>Something that has a name and a value in the translated model.</summary>
internal sealed class Quantity(string name, QuantityKind kind, Element source)
{
    public string Name => name;

    public QuantityKind Kind => kind;

    public Element Source => source;

    /// <summary>What a comment says of it.</summary>
    public string? Remark { get; set; }

    /// <summary>Its value at t = 0, unless it has a <see cref="Rule"/>.</summary>
    public Formula? Start { get; set; }

    /// <summary>Its value at all times.</summary>
    public Formula? Rule { get; set; }

    /// <summary>Its rate of change, from a rate rule.</summary>
    public Formula? Rate { get; set; }

    /// <summary>Null if the file gives it no value.</summary>
    public Formula? Definition => Rule ?? Start;

    public bool Reacts { get; set; }

    public bool IsSetByEvent { get; set; }

    /// <summary>Whether it is a compartment or a variable.</summary>
    public bool IsState => Rate is not null || Reacts || IsSetByEvent;

    /// <summary>Whether it can change in a run.</summary>
    public bool Varies { get; set; }

    /// <summary>Its number at t = 0, with the parameters as the file has them.</summary>
    public double StartValue { get; set; } = double.NaN;
}
