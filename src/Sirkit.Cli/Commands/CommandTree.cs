using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Requests;

namespace Sirkit.Cli.Commands;

/// <summary>Every command, with the example that ends its help.</summary>
internal static class CommandTree
{
    /// <summary>The commands, as yet without their arguments and options.</summary>
    public static Command Create() =>
        new("sirkit", "Fits transmission models to outbreak data, and solves and simulates them.")
        {
            new Command("households", "Studies of spread within households.")
            {
                For("households fit", "examples/common-cold/chains.csv --report cold.html", () => [TableFlag.Sources()]),
                For("households timing", "examples/pairs/intervals.csv --design fixed --plot intervals.svg"),
                For("households simulate", "--p 0.12 --size 5 --households 200 --runs 1000"),
            },
            new Command("chain", "Chain-binomial outbreaks in one group.")
            {
                For("chain exact", "--susceptible 499 --p 0.0045 --plot sizes.svg"),
                For("chain simulate", "--population 500 --sweep p=0.002,0.0045,0.01 --sweep immune=0%:75%:16 --plot herd.svg", () =>
                    [new PathFlags("generation by generation")]
                ),
            },
            For("run", "examples/models/lockdown.epi --until 2025-09-01 --scenario all --plot scenarios.svg", () =>
                [new PathFlags("output by output"), new PeopleFlags(), TableFlag.Places()]
            ),
            For("exact", "examples/models/ward.epi --until 365 --report ward.html"),
            For("analyze", "seir --set beta=0.0005 --report seir.html"),
            For("fit", "examples/eyam/plague.epi examples/eyam/parish.csv --report eyam.html", () =>
                [new FitFileFlags(), TableFlag.Quantiles()]
            ),
            For("forecast", "examples/outlook/cases.csv --generation-time 'gamma(mean = 5, sd = 2)' --report outlook.html", () =>
                [TableFlag.Quantiles()]
            ),
            For("data", "examples/eyam/parish.csv --plot parish.svg"),
            new Command("network", "Outbreaks on contact networks.")
            {
                For("network analyze", "--degrees 'negbin(8,0.5)' --transmissibility 0.1 --report network.html"),
                For("network simulate", "--degrees 'poisson(4)' --nodes 300 --rate 0.2 --recovery 0.2 --report outbreaks.html", () =>
                    [new PeopleFlags()]
                ),
                For("network generate", "--degrees 'powerlaw(2,50)' --nodes 1000 --out edges.csv"),
            },
            new RequestCommand(
                RequestKind.Named("compare"),
                "sirkit run examples/eyam/plague.epi --until 124 --out ode.csv && sirkit compare ode.csv --data examples/eyam/parish.csv --plot eyam.svg"
            ),
            new MergeCommand(),
            new ModelsCommand(),
            new ExamplesCommand(),
            new SchemaCommand(),
        };

    public static IEnumerable<SirkitCommand> Leaves(Command command) =>
        command is SirkitCommand leaf ? [leaf] : command.Subcommands.SelectMany(Leaves);

    private static RequestCommand For(string name, string arguments, Func<OutputFlags[]>? ownOutputs = null)
    {
        var command = new RequestCommand(RequestKind.Named(name), $"sirkit {name} {arguments}", ownOutputs);
        if (command.Name == "analyze")
            command.Aliases.Add("analyse");
        return command;
    }
}
