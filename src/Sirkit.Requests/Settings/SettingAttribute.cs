namespace Sirkit.Requests;

/// <summary>Makes a request's property a setting, which the command, the schema and the checks then all have.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal class SettingAttribute(string description) : Attribute
{
    /// <summary>"{choices}" in it stands for the names that it takes.</summary>
    public string Description => description;

    public string? Placeholder { get; set; }

    public string? Alias { get; set; }

    public double Least { get; set; }

    public double Most { get; set; } = double.MaxValue;

    public bool IsPositional { get; set; }

    public bool IsRequired { get; set; }

    /// <summary>Whether an answer may be "unknown" as well as "yes" or "no".</summary>
    public bool MayBeUnknown { get; set; }

    /// <summary>Whether its values are given at once, with commas between them.</summary>
    public bool IsList { get; set; }

    /// <summary>Whether it takes this member of its enumeration.</summary>
    public virtual bool Offers(Enum choice) => true;
}
