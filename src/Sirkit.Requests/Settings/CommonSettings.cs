using Sirkit.Ensembles;

namespace Sirkit.Requests;

// Settings that have one meaning, and one range, in every request.

[AttributeUsage(AttributeTargets.Property)]
internal sealed class LevelSettingAttribute : SettingAttribute
{
    public LevelSettingAttribute()
        : base("The level of intervals and ranges. Default 0.95.")
    {
        Least = 0.5;
        Most = 0.999999;
    }
}

[AttributeUsage(AttributeTargets.Property)]
internal sealed class SeedSettingAttribute : SettingAttribute
{
    // Seeds stop where JSON readers would start to round them.
    public SeedSettingAttribute(string otherwise = "Without it, one is drawn and shown.")
        : base($"Fixes the random numbers. {otherwise}") => Most = 1L << 53;
}

[AttributeUsage(AttributeTargets.Property)]
internal sealed class ThreadsSettingAttribute : SettingAttribute
{
    public ThreadsSettingAttribute()
        : base("The most threads to use. It never changes a result.")
    {
        Least = 1;
        Most = Ensemble.MostThreads;
    }
}

[AttributeUsage(AttributeTargets.Property)]
internal sealed class RunsSettingAttribute : SettingAttribute
{
    public RunsSettingAttribute(string description)
        : base(description)
    {
        Least = 1;
        Most = Ensemble.MostRuns;
    }
}

[AttributeUsage(AttributeTargets.Property)]
internal sealed class GenerationsSettingAttribute : SettingAttribute
{
    public GenerationsSettingAttribute()
        : base("Follows each outbreak for only this many generations after its first cases.")
    {
        Least = 1;
        Most = 1e6;
    }
}

[AttributeUsage(AttributeTargets.Property)]
internal sealed class DataSettingAttribute : SettingAttribute
{
    public DataSettingAttribute()
        : base("A CSV or TSV file or a workbook, perhaps in gzip or zip; or - for standard input.")
    {
        IsPositional = true;
        IsRequired = true;
    }
}

[AttributeUsage(AttributeTargets.Property)]
internal sealed class ModelSettingAttribute : SettingAttribute
{
    public ModelSettingAttribute()
        : base("A .epi or SBML file, - for standard input, or the name of a built-in model.") => IsPositional = true;
}

[AttributeUsage(AttributeTargets.Property)]
internal sealed class SetSettingAttribute : SettingAttribute
{
    public SetSettingAttribute()
        : base("Replaces a parameter; all that depends on it follows. May be repeated.") => Placeholder = "NAME=VALUE";
}

[AttributeUsage(AttributeTargets.Property)]
internal sealed class SweepSettingAttribute(string names)
    : SettingAttribute($"Tries several values of {names}, as a,b,c or from:to:count. Repeat it for a grid.");

[AttributeUsage(AttributeTargets.Property)]
internal sealed class TargetSettingAttribute() : SettingAttribute("The target in the table of quantiles. Default: the column's name.");

[AttributeUsage(AttributeTargets.Property)]
internal sealed class LocationSettingAttribute() : SettingAttribute("The location in the table of quantiles, for one series.");
