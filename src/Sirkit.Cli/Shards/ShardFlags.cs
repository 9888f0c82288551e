using System.CommandLine;
using Sirkit.Data.Parts;
using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Description;
using Sirkit.Reports.Shards;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Shards;

/// <summary>The options that share a command's work between processes: by hand, or on a cluster.</summary>
internal sealed class ShardFlags
{
    private readonly Option<(int Shard, int Shards)?> _shard = Parsed<(int, int)?>(
        "--shard",
        "K/N",
        "Does only the Kth of N shares of the work, for sirkit merge.",
        text =>
            text.Split('/') is [var shard, var shards] && (int)ParseWhole(shards, 1, PartLabel.MostShards) is var count
                ? ((int)ParseWhole(shard, 1, count), count)
                : throw Must("two numbers, as in 3/8", text)
    );

    private readonly Option<string?> _part = Place("--part", "FILE", "With --shard: where its share goes.");
    private readonly Option<string?> _cluster = Parsed<string?>(
        "--cluster",
        "slurm",
        "Submits the shards that are still to do, and their merge.",
        text => Choose(text, ["slurm"], name => name)
    );
    private readonly Option<string?> _folder = Place(
        "--parts",
        "DIR",
        "With --cluster: the folder for parts and logs. Default: one here, named after the run."
    );

    private readonly Option<long?> _shards = Whole("--shards", "With --cluster: how many.", 1, PartLabel.MostShards);
    private readonly Option<long?> _mostTasks = Whole(
        "--max-tasks",
        "With --cluster: the most shards that may run at once.",
        1,
        PartLabel.MostShards
    );
    private readonly Option<string?> _frozen = Hidden(
        Place("--frozen-inputs", "DIR", "With --shard: the copies of the inputs that --cluster made.")
    );
    private readonly Option<string[]> _sbatch = Repeated(
        "--sbatch",
        "OPTIONS",
        "With --cluster: options for sbatch, as in --sbatch '--time=30 --mem=4G'.",
        SbatchOptions.Parse
    );
    private readonly Option<bool> _print = Flag("--print-script", "With --cluster: prints the script, and submits nothing.");

    public Option[] All => [_shard, _part, _cluster, _shards, _mostTasks, _folder, _sbatch, _print, _frozen];

    public bool IsAsked(Invocation call) => call.Stored is null && All.Any(call.Has);

    /// <summary>Does a shard, or submits them all. It returns what to tell the user, if anything.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="work">The command's own.</param>
    public Report? Run(Invocation call, Func<Report> work)
    {
        if (!call.Has(_cluster))
        {
            call.Refuse("is for --cluster slurm", _shards, _mostTasks, _folder, _sbatch, _print);
            call.Frozen = call.Get(_frozen) is { } copies ? new FrozenInputs(copies) : null;
            return call.Get(_shard) is var (shard, shards) && call.Get(_part) is { } path
                ? DoShard(call, work, shard, shards, path)
                : throw new InputException("--shard and --part go together, as in --shard 3/8 --part 3.part.");
        }
        call.Refuse("is set for each task by --cluster", _shard, _part, _frozen);
        int count = (int)(call.Get(_shards) ?? throw new InputException("Say how many shards to submit, as in --shards 20."));
        Share(call, Sharing.Shard(-1, count, (_, _) => { }), work);
        var run = new ClusterRun(
            call,
            words => Label(call, words, 1, count),
            call.Get(_folder),
            call.Get(_sbatch) ?? [],
            call.Get(_mostTasks)
        );
        if (!call.Get(_print))
            return run.Submit();
        call.Terminal.Output.Write(run.Script);
        return null;
    }

    // A leading hyphen would pass for an option in the script.
    private static Option<string?> Place(string name, string placeholder, string description) =>
        Parsed<string?>(name, placeholder, description, path => path is "" or "-" ? throw Must("a path", path)
            : path[0] == '-' ? $"./{path}"
            : path);

    private static Option<string?> Hidden(Option<string?> option)
    {
        option.Hidden = true;
        return option;
    }

    private static void Share(Invocation call, Sharing sharing, Func<Report> work)
    {
        call.Sharing = sharing;
        Sharing.Aside(work);
        if (!sharing.WasUsed)
            sharing.RequireWhole("Add --runs");
    }

    private PartLabel Label(Invocation call, string[] words, int shard, int shards)
    {
        string[] command = words.Without([.. All.Select(option => option.Name)]);
        PartInput[] inputs = [.. call.Inputs.Select(input => new PartInput(input.Path, input.File.Name, input.File.Sha256))];
        return new(
            PartLabel.CurrentFormat,
            Provenance.Version,
            shard,
            shards,
            command,
            command.Without([.. CommandWords.Outputs, "--threads"]),
            inputs
        );
    }

    private Report DoShard(Invocation call, Func<Report> work, int shard, int shards, string path)
    {
        call.Outputs.Plan(path);
        Part.RequireReplaceable(path);
        using var part = new PartWriter();
        Share(call, Sharing.Shard(shard - 1, shards, part.Put), work);
        call.Outputs.Stage(path, stream =>
            part.Finish(Label(call, call.Words, shard, shards), call.Inputs.Select(input => input.File), stream)
        );
        return ShardReport.Done(shard, shards, path);
    }
}
