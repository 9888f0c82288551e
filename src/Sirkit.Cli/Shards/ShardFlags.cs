using System.CommandLine;
using Sirkit.Requests;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Shards;

/// <summary>The options that share a command's work between processes: by hand, or on a cluster.</summary>
internal sealed class ShardFlags
{
    private const int Most = ShardedRequest.MostShards;

    private readonly Option<Share?> _shard = Parsed<Share?>(
        "--shard",
        "K/N",
        "Does only the Kth of N shares of the work, for sirkit merge.",
        ParseShare
    );
    private readonly Option<string?> _part = Place("--part", "FILE", "With --shard: where its share goes.");
    private readonly Option<string[]> _after = Repeated(
        "--after",
        "PART",
        "With --shard: a part of an earlier round, or a folder of them. Give it for all of them.",
        path => [ParsePlace(path)]
    );
    private readonly Option<string?> _cluster = Parsed<string?>(
        "--cluster",
        "slurm",
        "Submits the shards that are still to do, and their merge.",
        ParseCluster
    );
    private readonly Option<string?> _folder = Place(
        "--parts",
        "DIR",
        "With --cluster: the folder for parts and logs. Default: one here, named after the run."
    );
    private readonly Option<int?> _shards = Count("--shards", "With --cluster: how many.", Most);
    private readonly Option<int?> _mostTasks = Count("--max-tasks", "With --cluster: the most shards that may run at once.", Most);
    private readonly Option<string?> _frozen = Place(
        "--frozen-inputs",
        "DIR",
        "With --shard: the copies of the inputs that --cluster made."
    );
    private readonly Option<string[]> _sbatch = Repeated(
        "--sbatch",
        "OPTIONS",
        "With --cluster: options for sbatch, as in --sbatch '--time=30 --mem=4G'.",
        SbatchOptions.Parse
    );
    private readonly Option<bool> _print = Flag("--print-script", "With --cluster: prints the script, and submits nothing.");

    public ShardFlags() => _frozen.Hidden = true;

    public Option[] All => [_shard, _part, _after, _cluster, _shards, _mostTasks, _folder, _sbatch, _print, _frozen];

    public bool IsAsked(Invocation call) => All.Any(call.Has);

    /// <summary>Does a shard, or submits them all. It returns what to tell the user, if anything.</summary>
    public Notice? Run(Invocation call, Request request, RequestContext context) =>
        call.Has(_cluster) ? Submit(call, request, context) : DoShard(call, request, context);

    private static Share ParseShare(string text)
    {
        if (text.Split('/') is not [var shard, var shards])
            throw Must("two numbers, as in 3/8", text);
        int count = ParseCount(shards, Most);
        return new(ParseCount(shard, count), count);
    }

    private static string ParseCluster(string text) =>
        text.Trim().Equals("slurm", StringComparison.OrdinalIgnoreCase) ? text : throw Must("slurm", text);

    private static Option<string?> Place(string name, string placeholder, string description) =>
        Parsed<string?>(name, placeholder, description, ParsePlace);

    // A leading hyphen would pass for an option in the script.
    private static string ParsePlace(string path)
    {
        if (path is "" or "-")
            throw Must("a path", path);
        return path[0] == '-' ? $"./{path}" : path;
    }

    // The part would replace one that the round's other shards need, or be taken by them for an earlier one.
    private static void RequireApart(Invocation call, string part, string[] after)
    {
        static string WholePath(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        string file = WholePath(part);
        if (after.Select(WholePath).Any(earlier => earlier == file || earlier == Path.GetDirectoryName(file)))
            throw new InputException($"{part} would lie among the parts that --after names. Give each round a folder of its own.");
        foreach (string earlier in after.SelectMany(path => Directory.Exists(path) ? Directory.GetFiles(path, "*.part") : [path]))
            call.Outputs.Protect(earlier);
    }

    /// <summary>The words of the single run.</summary>
    private string[] Whole(Invocation call) => call.Words.Without([.. All.Select(option => option.Name)]);

    private Notice DoShard(Invocation call, Request request, RequestContext context)
    {
        call.Refuse("is for --cluster slurm", _shards, _mostTasks, _folder, _sbatch, _print);
        if (call.Get(_shard) is not { } share || call.Get(_part) is not { } path)
            throw new InputException("--shard and --part go together, as in --shard 3/8 --part 3.part.");
        call.Frozen = call.Get(_frozen) is { } copies ? new FrozenInputs(copies) : null;
        string[] after = call.Get(_after) ?? [];
        call.Outputs.Plan(path);
        RequireApart(call, path, after);
        ShardedRequest.RequireReplaceable(path);
        var sharded = new ShardedRequest(request, share.Shards) { Command = Whole(call), After = after };
        var part = sharded.Run(share.Shard, context, call.CancellationToken);
        call.Outputs.Stage(path, stream => stream.Write(part.Span));
        return Notice.Done(share.Shard, share.Shards, path, sharded.Rounds);
    }

    private Notice? Submit(Invocation call, Request request, RequestContext context)
    {
        call.Refuse("is set for each task by --cluster", _shard, _part, _after, _frozen);
        int shards = call.Get(_shards) ?? throw new InputException("Say how many shards to submit, as in --shards 20.");
        var sharded = new ShardedRequest(request, shards);
        var rehearsal = sharded.Rehearse(context, call.CancellationToken);
        var script = ClusterRun.Script(rehearsal, Whole(call), shards, sharded.Rounds, call.Get(_folder), call.CancellationToken) with
        {
            Options = call.Get(_sbatch) ?? [],
            MostTasks = call.Get(_mostTasks),
        };
        if (!call.Get(_print))
            return Notice.Submitted(script, ClusterRun.Submit(script));
        call.Terminal.Output.Write(script);
        return null;
    }

    private sealed record Share(int Shard, int Shards);
}
