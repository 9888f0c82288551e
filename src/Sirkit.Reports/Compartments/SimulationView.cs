using Sirkit.Compartments;
using Sirkit.Numerics;
using Sirkit.Reports.Description;
using Sirkit.Reports.Networks;
using Sirkit.Results;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>Many random runs.</summary>
internal sealed class SimulationView : DistributionView
{
    private readonly CountDistribution? _peak;
    private readonly TimeDistribution? _peakTime;
    private readonly double[] _peaksByOutput;
    private readonly long _runs;

    public SimulationView(ModelSimulation result, double level, FurtherRuns? further)
        : base(result, Prose.Hyphenated(result.Simulator.Engine), level, further)
    {
        _runs = result.Runs;
        Seed = result.Simulator.Plan.Seed;
        _peak = Kept(result.Peak);
        (_peakTime, _peaksByOutput) = result.PeakTimes is var (ticks, tick, byOutput)
            ? (new TimeDistribution(Kept(ticks)!, tick, level), byOutput)
            : (null, []);
        Warnings = result.Warnings;
    }

    /// <summary>Null if the people were all mixed.</summary>
    public NetworkRunView? Network { get; init; }

    public override string Subject =>
        $"{Prose.Count(_runs, "run")} to {When(Times[^1])} {(Network is null ? $"with the {Engine} engine{StepText}" : $"on {Network.Where}")}";

    public override IReadOnlyList<string> Warnings { get; }

    public override IEnumerable<(string Header, string Cell)> Columns =>
        FinalSize is null
            ? EndColumns
            :
            [
                ("Mean new cases", People(Cases!.Value)),
                ($"Size, {Prose.Level(Level)} of outbreaks", DistributionShapes.RangeText(FinalSize, Level)),
                ("Mean peak", People(_peak!.Mean)),
                (CanStillReturn ? "None infected" : "Died out", Prose.Percent(Extinction![^1])),
            ];

    private bool IsOver => Extinction![^1] == 1 && !CanStillReturn;

    private string SizeName => IsOver ? "Final size" : "Size so far";

    public override IEnumerable<string> Findings()
    {
        if (Extinction is null)
            return [TotalFinding()];
        string end = When(Times[^1]);
        return
        [
            .. SizeFindings(IsOver ? null : end),
            $"In at least {Prose.Level(Level)} of outbreaks the peak has {DistributionShapes.RangeText(_peak!, Level)} infected, and its median time is {When(_peakTime!.Quantile(0.5))}.",
            ExtinctionFinding(Extinction, end),
            .. Network is null ? Array.Empty<string>() : [Network.RateFinding()],
        ];
    }

    public override IEnumerable<Block> Brief() => FinalSize is null ? CourseTables() : [.. CourseTables(), Outcomes()];

    public override IEnumerable<Block> Body(bool isMain)
    {
        List<Block> blocks =
        [
            .. Network?.BesideWellMixed() ?? [],
            new Heading(isMain ? "Over time" : "The baseline"),
            .. CourseTables(),
            .. CourseCharts(isMain),
        ];
        if (FinalSize is null)
            return blocks;
        return
        [
            .. blocks,
            new Heading("Size and peak"),
            Outcomes(),
            new ChartBlock("final-size", $"All the cases by {When(Times[^1])}, the first included.", () =>
                DistributionShapes.Chart(SizeName, FinalSize, split: Split)
            ),
            new ChartBlock("peak", "The most people infected at once.", () => DistributionShapes.Chart("Peak", _peak!)),
            new ChartBlock("peak-time", "When the peak is first reached.", () =>
                _peakTime!.Chart(CourseShapes.TimeAxis(Model.Calendar, Model.Unit))
            ),
        ];
    }

    public override RunSettingsJson Settings() => base.Settings() with { Runs = _runs, Network = Network?.Network };

    public override IEnumerable<Block> Sections() => [.. Network?.Body() ?? [], .. base.Sections()];

    public override CourseJson Json() =>
        base.Json() with
        {
            Peak = new(PeopleJson.Of(Json(_peak)), _peakTime is null ? null : new(_peakTime, _peaksByOutput)),
            OnNetwork = Network?.Json(),
        };

    private TableBlock Outcomes() =>
        _peakTime!.AddedTo(DistributionShapes.Table(Level, (SizeName, FinalSize!), ("Peak", _peak!)), PeakTimeName);

    private string ExtinctionFinding(IReadOnlyList<double> extinction, string end)
    {
        if (CanStillReturn)
            return $"At {end} nobody is infected in {Prose.Percent(extinction[^1])} of the runs, but the infection can come back.";
        if (IsOver)
        {
            int lastAlive = extinction.ToList().FindLastIndex(chance => chance < 1);
            return $"The infection has died out in every run by {When(Times[lastAlive + 1])}.";
        }
        string share = extinction[^1] == 0 ? "none" : Prose.Percent(extinction[^1]);
        return $"By {end} the infection has died out in {share} of the runs. Where it has not, the size may still grow.";
    }
}
