using System.CommandLine;

namespace Sirkit.Cli.Commands;

/// <summary>A command that does something, as opposed to a group of them.</summary>
internal abstract class SirkitCommand(string name, string description, string example) : Command(name, description)
{
    /// <summary>A command line that works, for the end of the help.</summary>
    public string Example => example;

    public abstract void Run(Invocation call);

    protected void AddOptions(params ReadOnlySpan<Option> options)
    {
        foreach (var option in options)
            Options.Add(option);
    }
}
