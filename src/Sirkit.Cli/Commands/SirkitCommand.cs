using System.CommandLine;

namespace Sirkit.Cli.Commands;

/// <summary>A command that does something, as opposed to a group of them.</summary>
internal abstract class SirkitCommand(string name, string description, string example) : Command(name, description)
{
    /// <summary>A command line that works, for the end of the help.</summary>
    public string Example => example;

    /// <summary>Adds its arguments and options. That takes time, so it is done only for the commands that a line may mean.</summary>
    public abstract void AddSymbols();

    public abstract void Run(Invocation call);

    protected void AddOptions(IEnumerable<Option> options)
    {
        foreach (var option in options)
            Options.Add(option);
    }
}
