using Sirkit.Compartments;
using Sirkit.Compartments.Exact;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Results;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>A chain's exact solution.</summary>
internal sealed class ExactView(ExactSolution result, double level, FurtherRuns? further)
    : DistributionView(result, "exact", level, further)
{
    private readonly LongRun _end = result.LongRun;
    private readonly int _states = result.States;
    private readonly double _lostMass = result.LostMass;

    public override string Subject =>
        $"exact{(IsBrief ? "" : $" over {Prose.Count(_states, "state")}")}{(Times.Count > 0 ? $", to {When(Times[^1])}" : "")}{StepText}";

    public override IReadOnlyList<string> Warnings { get; } = result.Warnings;

    public override (string Name, double Value, Scale Scale) Headline
    {
        get
        {
            if (Times.Count > 0)
                return base.Headline;
            if (FinalSize is not null)
                return ("Mean final size", FinalSize.Mean, Scale.Linear);
            return ("Mean time to extinction", _end.MeanTime ?? double.NaN, Scale.Logarithmic);
        }
    }

    public override (string Key, double Value)[] Measures => [.. base.Measures, ("mean_time_to_extinction", _end.MeanTime ?? double.NaN)];

    public override IEnumerable<(string Header, string Cell)> Columns
    {
        get
        {
            if (!Model.HasInfected)
                return EndColumns;
            (string, string?)[] columns =
            [
                ("Mean new cases", Times.Count > 0 ? People(Cases!.Value) : null),
                (
                    Times.Count > 0 && CanStillReturn ? "None infected" : "Died out",
                    Extinction is null ? null : Prose.Percent(Extinction[^1])
                ),
                ("Mean final size", FinalSize is null ? null : People(FinalSize.Mean)),
                ("Mean time to extinction", _end.MeanTime is { } time ? TimeText(time) : null),
                ("Infected while it lasts", _end.QuasiStationaryInfected is { } infected ? People(infected.Mean) : null),
            ];
            return columns
                .Where(column => column.Item2 is not null)
                .Select(column => (column.Item1, column.Item2!))
                .DefaultIfEmpty(("Mean time to extinction", EstimateBlocks.None));
        }
    }

    protected override TidyTable Table =>
        Times.Count > 0
            ? base.Table
            : new TidyTable(
                ["quantity", "value", "probability"],
                (_end.FinalSize is null ? [] : DistributionShapes.TidyRows("final_size", _end.FinalSize))
                    .Concat(
                        (_end.QuasiStationary ?? []).SelectMany(each =>
                            DistributionShapes.TidyRows($"quasi_stationary_{each.Key}", each.Value)
                        )
                    )
                    .Append(["mean_time_to_extinction", _end.MeanTime, null])
            );

    protected override ExtinctionTimeJson ExtinctionTime => new(_end.MeanTime, _end.TimeSd, _end.SettledMeanTime);

    public override IEnumerable<string> Findings()
    {
        if (!Model.HasInfected)
            yield return TotalFinding();
        if (Extinction is not null)
        {
            yield return CanStillReturn
                ? $"At {When(Times[^1])} nobody is infected with a chance of {Prose.Percent(Extinction[^1])}, but the infection can come back."
                : $"By {When(Times[^1])} the infection has died out with a chance of {Prose.Percent(Extinction[^1])}.";
        }
        foreach (string finding in SizeFindings())
            yield return finding;
        if (_end.MeanTime is { } mean)
            yield return $"The mean time to extinction is {TimeText(mean)}{(_end.TimeSd is { } sd && double.IsFinite(sd) ? $", with a deviation of {Prose.Number(sd, 4)}" : "")}.";
        else if (Model.HasInfected)
            yield return $"There is no mean time to extinction, since {_end.Reasons[LongRun.TimeKey]}.{(Times.Count == 0 ? " `until` gives the chances over time." : "")}";
        if (_end.QuasiStationaryInfected is { } infected)
            yield return $"While the infection lasts, it settles to {People(infected.Mean)} infected on average, and {DistributionShapes.RangeText(infected, Level)} at least {Prose.Level(Level)} of the time.";
    }

    public override IEnumerable<Block> Brief() => [.. Times.Count > 0 ? CourseTables() : [], .. Outcomes()];

    public override IEnumerable<Block> Body(bool isMain)
    {
        List<Block> blocks =
            Times.Count > 0 ? [new Heading(isMain ? "Over time" : "The baseline"), .. CourseTables(), .. CourseCharts(isMain)] : [];
        blocks.AddRange([new Heading(isMain ? "The long run" : "The baseline's long run"), .. Outcomes()]);
        if (FinalSize is not null)
        {
            blocks.Add(
                new ChartBlock("final-size", "Everyone ever infected, the first cases included.", () =>
                    DistributionShapes.Chart("Final size", FinalSize, split: Split)
                )
            );
        }

        if (_end.QuasiStationaryInfected is { } infected)
        {
            blocks.Add(
                new ChartBlock(
                    "quasi-stationary",
                    "The quasi-stationary distribution: the number infected after a long time, given that the infection has not died out.",
                    () => DistributionShapes.Chart("Infected", infected)
                )
            );
        }
        (string Key, string Name)[] names =
        [
            (LongRun.SizeKey, "final size"),
            (LongRun.TimeKey, "mean time to extinction"),
            (LongRun.SettledKey, "quasi-stationary distribution"),
        ];
        blocks.AddRange(
            names
                .Where(each => _end.Reasons.ContainsKey(each.Key))
                .GroupBy(each => _end.Reasons[each.Key], each => each.Name)
                .Select(missing => new Paragraph($"No {Prose.List(missing, "or")} is given, since {missing.Key}."))
        );
        return blocks;
    }

    public override CourseJson Json()
    {
        var settled = _end.QuasiStationary?.ToDictionary(each => each.Key, each => Json(each.Value));
        return base.Json() with { LongRun = new(settled, _states, _lostMass, _end.Reasons.ToDictionary()) };
    }

    private static string TimeText(double time) =>
        double.IsFinite(time) ? Prose.Number(time, 4) : Invariant($"more than {Sirkit.Numerics.Markov.AbsorbingChain.LongestTime:0e0}");

    private IEnumerable<Block> Outcomes()
    {
        if (FinalSize is not null)
        {
            yield return DistributionShapes.Table(Level, ("Final size", FinalSize));
        }
        else if (_end.QuasiStationary is { } settled)
        {
            yield return DistributionShapes.Table(
                Level,
                [.. Wholes.Select(whole => ($"{whole.Name}, while it lasts", settled[whole.Name]))]
            );
        }
    }
}
