using System.Collections.ObjectModel;
using Sirkit.Data;
using Sirkit.Networks;

namespace Sirkit.Requests;

// The settings that put a model on a network.
public sealed partial record RunRequest : ITableSettings, IContactSettings
{
    /// <summary>Runs the model on this network, with one person on each node: an edge list or a graph's file.</summary>
    [Setting("Runs the model on this network, with one person on each node: an edge list or a graph's file.", Placeholder = "FILE")]
    public string? Edges { get; init; }

    /// <summary>Runs it on a random network with these degrees: a law such as poisson(4), or a table.</summary>
    [Setting("Runs it on a random network with these degrees: a law such as poisson(4), or a table.", Placeholder = "LAW|FILE")]
    public string? Degrees { get; init; }

    /// <summary>The number of nodes. With <c>Edges</c>, those whom it does not name have no contacts.</summary>
    [Setting(
        "The number of nodes. With `edges`, those whom it does not name have no contacts.",
        Least = 1,
        Most = ContactNetwork.MostNodes
    )]
    public int? Nodes { get; init; }

    /// <summary>A table of each node's group or starting compartment.</summary>
    [Setting("A table of each node's group or starting compartment.", Placeholder = "FILE")]
    public string? NodesFile { get; init; }

    /// <summary>A node that starts infected. Others are placed at random in each run.</summary>
    [Setting("A node that starts infected. Others are placed at random in each run. May be repeated.")]
    public IReadOnlyList<string> First
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>With <c>Edges</c>: the column or attribute of weights, by name or number.</summary>
    [Setting("With `edges`: the column or attribute of weights, by name or number.", Placeholder = "COLUMN")]
    public string? Weights { get; init; }

    /// <summary>With <c>Edges</c>: infection passes only from source to target.</summary>
    [Setting("With `edges`: infection passes only from source to target.")]
    public bool Directed { get; init; }

    /// <summary>With <c>Edges</c>: the column of times. Each row is then one contact at that time.</summary>
    [Setting("With `edges`: the column of times. Each row is then one contact at that time.", Placeholder = "COLUMN")]
    public string? Times { get; init; }

    /// <summary>The unit of <c>Times</c>: seconds, minutes, hours, days or weeks. Default: that of the rates.</summary>
    [Setting("The unit of `times`: seconds, minutes, hours, days or weeks. Default: that of the rates.")]
    public ContactTimeUnit? TimeUnit { get; init; }

    /// <summary>How long one timed contact lasts, in the unit of <c>Times</c>. Default: the least gap between two.</summary>
    [Setting("How long one timed contact lasts, in the unit of `times`. Default: the least gap between two.", Least = 1e-9, Most = 1e15)]
    public double? ContactLength { get; init; }

    /// <summary>Starts the timed contacts again after this long, in the unit of <c>Times</c>.</summary>
    [Setting("Starts the timed contacts again after this long, in the unit of `times`.", Least = 1e-9, Most = 1e15, Placeholder = "PERIOD")]
    public double? Repeat { get; init; }

    /// <summary>Whether the edge list starts with a header, where that is not clear.</summary>
    [Setting("Whether the edge list starts with a header, where that is not clear.", Placeholder = "yes|no")]
    public bool? Header { get; init; }

    /// <summary>Reads a column that the edge list names differently.</summary>
    [Setting("Reads a column that the edge list names differently. May be repeated.", Placeholder = "NAME=HEADER")]
    public IReadOnlyDictionary<string, string> Column
    {
        get => field ?? ReadOnlyDictionary<string, string>.Empty;
        init => field = SettingValues.Copy(value);
    }

    /// <summary>Keeps only the edges with this value.</summary>
    [Setting("Keeps only the edges with this value. May be repeated.", Placeholder = "COLUMN=VALUE")]
    public IReadOnlyList<KeyValuePair<string, string>> Where
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The edge list's sheet in a workbook, by name or number.</summary>
    [Setting("The edge list's sheet in a workbook, by name or number.")]
    public string? Sheet { get; init; }

    /// <summary>The edge list's encoding, such as windows-1250.</summary>
    [Setting("The edge list's encoding, such as windows-1250.")]
    public string? Encoding { get; init; }

    /// <summary>The decimal mark, for numbers such as 1.234.</summary>
    [Setting("point or comma, for numbers such as 1.234.")]
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "A setting has one name everywhere.")]
    public DecimalMark? Decimal { get; init; }

    /// <summary>dmy, mdy, ymd, or a pattern such as dd/MM/yyyy.</summary>
    [Setting("dmy, mdy, ymd, or a pattern such as dd/MM/yyyy.", Placeholder = "FORMAT")]
    public string? DateFormat { get; init; }

    private bool IsOnNetwork => Edges is not null || Degrees is not null;

    private NetworkSource Network => new(Degrees, Edges, ITableSettings.OptionsOf(this), IContactSettings.OptionsOf(this));

    private void RefuseSettingsOfNetworks(Job job)
    {
        if (Edges is null)
            Refuse("is for `edges`", [nameof(Header), .. NetworkSource.ContactSettings]);
        if (Edges is null && (Degrees is null || !NetworkSource.IsFile(job, Degrees)))
            Refuse("is for the file of a network, given by `edges`", TabularRequest.TableSettings);
        if (!IsOnNetwork)
        {
            Refuse("is for a network, given by `edges` or `degrees`", nameof(Nodes), nameof(NodesFile), nameof(First));
            job.RefuseExtra(Extras.People | Extras.Tree, RunResult.NeedsNetwork);
        }
        else if (Engine is not (null or Compartments.Engine.Gillespie))
        {
            throw new InputException("On a network a model runs event by event, so `engine` can only be gillespie.");
        }
    }
}
