using Sirkit.Estimation;
using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Households.People.Onsets;

/// <summary>Who may have infected one case.</summary>
/// <param name="Timeline">The household.</param>
/// <param name="Member">The case's place in it.</param>
/// <param name="Chances">Of each member, and last of the outside.</param>
internal sealed record CaseSources(Timeline Timeline, int Member, double[] Chances)
{
    /// <summary>A member; null for the outside.</summary>
    public int? Likeliest => Array.IndexOf(Chances, Chances.Max()) is var place && place < Timeline.Members ? place : null;
}

/// <summary>The hazard model: each day, each member may be infected from outside or by the household's earlier cases.</summary>
internal sealed class OnsetModel : PersonModel
{
    // All households together list ways to fill in their hidden onsets up to about this many members, but none fewer ways than the least.
    private const int UsualMembers = 150_000;
    private const int LeastWays = 60;

    // A member of one way takes about as long as so many terms of a final size.
    private const int TermsInMember = 20;

    private const double MostOutside = 5;
    private const double FirstOutside = 0.002;

    private readonly PersonOptions _options;
    private readonly Timeline[] _timelines;
    private readonly int _span;

    public OnsetModel(PeopleList people, Effects effects, PersonOptions options, CancellationToken cancellationToken)
        : base(effects, cancellationToken)
    {
        _options = options;
        var builder = new TimelineBuilder(people, effects, options.FollowUp);
        Warnings.AddRange(builder.Warnings);
        _timelines = Array.FindAll(builder.Timelines, timeline => timeline.Household.Outcome.Tested > 0);
        if (_timelines.Length == 0)
            throw new InputException("No household has a contact of known status, so the onsets say nothing about transmission.");
        _span = _timelines.Max(timeline => timeline.Span);
    }

    /// <summary>The most days for which any household was followed.</summary>
    public int Span => _span;

    public bool EstimatesSerialInterval => _options.SerialInterval is null;

    /// <summary>The households whose hidden onsets are summed over a weighted sample of the ways to fill them in.</summary>
    public int SampledHouseholds => _timelines.Count(timeline => timeline.Completions.Count < timeline.AllWays);

    public override int SizeParameters => 1 + Effects.All.Count(effect => effect.Role == Role.Size);

    protected override double Work => _timelines.Sum(timeline => (double)TermsInMember * timeline.Members * timeline.Completions.Count);

    protected override double MostContacts => _timelines.Max(timeline => timeline.Members - 1);

    protected override CodedHousehold[] Households => _timelines;

    protected override IEnumerable<Parameter> OwnParameters
    {
        get
        {
            yield return new("community", 0, MostOutside / OnsetKernel.OutsideUnit, place => OnsetKernel.OutsideUnit * place);
            if (!EstimatesSerialInterval)
                yield break;
            yield return Parameter.Positive("serial_mean", 0.1, 300);
            yield return Parameter.Positive("serial_sd", 0.05, 300);
        }
    }

    protected override IEnumerable<double[]> OwnStarts => field ??= [.. FirstGuesses()];

    public SerialInterval SerialAt(double[] point) => Kernel().SerialAt(point.AsSpan(FirstOwn));

    public override Optimum Maximize()
    {
        int most = _options.IsQuick ? LeastWays : AffordableWays();
        double[] guess = StartAt(OwnStarts.First());
        if (Array.TrueForAll(_timelines, timeline => timeline.AllWays <= most))
        {
            ListWays(guess, most);
            return base.Maximize();
        }

        // A rough fit shows which ways are likely.
        ListWays(guess, LeastWays);
        double[] rough = base.Maximize().Point;
        ListWays(Moderated(rough), most);
        rough[FirstOwn] = Moderated(rough)[FirstOwn];
        return NewLikelihood().MaximizeFrom(rough);
    }

    /// <summary>For every known case that is not primary.</summary>
    public List<CaseSources> Sources(double[] point)
    {
        var kernel = Kernel();
        var sum = NewSum(kernel);
        sum.MoveTo(point);
        List<CaseSources> sources = [];
        foreach (var timeline in _timelines.Where(timeline => timeline.Household.Outcome.NewCases > 0))
        {
            double[][] chances = kernel.Sources(timeline, sum.HazardsIn(timeline));
            var cases = timeline.Household.Members.Index().Where(member => member.Item is { IsPrimary: false, Infected: true });
            sources.AddRange(cases.Select(member => new CaseSources(timeline, member.Index, chances[member.Index])));
        }
        return sources;
    }

    public override SimulatedStudies Simulate(double[] point, int studies, long seed)
    {
        var tallies = new SimulatedStudies(studies);
        var sum = NewSum(Kernel());
        sum.MoveTo(point);
        var serial = SerialAt(point);
        var random = new RandomStream(seed, run: 0);
        foreach (var timeline in _timelines)
        {
            var members = timeline.Household.Members;
            int[] tested =
            [
                .. Enumerable.Range(0, members.Length).Where(member => members[member] is { IsPrimary: false, Infected: not null }),
            ];

            // Only where every known case has a date do the dates show the serial interval.
            bool isDated = !timeline.HasHiddenStart && Array.TrueForAll(tested, member => timeline.Onsets[member] != Timeline.Absent);
            int Tally(int[] onsets, bool isObserved)
            {
                int cases = 0;
                foreach (int member in tested)
                {
                    if (onsets[member] >= Outbreaks.Never)
                        continue;
                    cases++;
                    if (isDated)
                        tallies.AddLag(onsets[member], isObserved);
                }
                return cases;
            }
            Tally(timeline.Onsets, isObserved: true);

            long[] drawn = tallies.Observe(timeline.Household.Outcome, households: 1);
            int[] ends = [.. timeline.Ends.Select(end => end ?? timeline.FollowUp)];
            int[] primaries =
            [
                .. timeline.Onsets.Select((onset, member) => timeline.IsPrimary[member] ? KnownOrFirst(onset) : Outbreaks.Never),
            ];
            int[] onsets = new int[primaries.Length];
            var hazards = sum.HazardsIn(timeline);
            for (int study = 0; study < studies; study++)
            {
                primaries.CopyTo(onsets, 0);
                Outbreaks.DrawOnsets(ref random, hazards, serial, ends, onsets);
                drawn[Tally(onsets, isObserved: false)]++;
            }
        }
        return tallies;
    }

    protected override IHouseholdKernel NewKernel() => Kernel();

    private static int KnownOrFirst(int onset) => onset == Timeline.Absent ? 0 : onset;

    private OnsetKernel Kernel() => new(_options.SerialInterval, _span, _timelines.Max(timeline => timeline.Members));

    // The time to a household's first secondary case is about one serial interval, or less.
    private IEnumerable<double[]> FirstGuesses()
    {
        double outside = FirstOutside / OnsetKernel.OutsideUnit;
        if (!EstimatesSerialInterval)
        {
            return
            [
                [outside],
            ];
        }

        var firstLags = _timelines.Select(timeline => timeline.Onsets.Where((_, member) => !timeline.IsPrimary[member]).Min());
        int[] lags = [.. firstLags.Where(lag => lag is > 0 and < Outbreaks.Never).Order().DefaultIfEmpty(3)];
        double median = lags[lags.Length / 2];
        return
        [
            [outside, Math.Log(median), Math.Log(0.6 * median)],
            [outside, Math.Log(0.5 * median), Math.Log(0.25 * median)],
        ];
    }

    private int AffordableWays()
    {
        var hiding = Array
            .FindAll(_timelines, timeline => timeline.Hidden.Length > 0)
            .Select(timeline => (timeline.AllWays, timeline.Members))
            .ToList();
        int most = UsualMembers;
        while (most > LeastWays && hiding.Sum(each => Math.Min(each.AllWays, most) * each.Members) > UsualMembers)
            most = most * 9 / 10;
        return Math.Max(LeastWays, most);
    }

    // Extreme values would rule out ways that other plausible values need.
    private double[] Moderated(double[] point)
    {
        double[] moderate =
        [
            Math.Clamp(point[0], -6, 1),
            .. point[1..FirstOwn].Select(log => Math.Clamp(log, -2, 2)),
            .. point[FirstOwn..],
        ];
        moderate[FirstOwn] = Math.Max(point[FirstOwn], 0.1 * FirstOutside / OnsetKernel.OutsideUnit);
        return moderate;
    }

    private void ListWays(double[] point, int most)
    {
        const double goldenRatio = 1.618033988749895;
        var kernel = Kernel();
        var sum = NewSum(kernel);
        sum.MoveTo(point);
        foreach (var (place, timeline) in _timelines.Where(timeline => timeline.Hidden.Length > 0).Index())
        {
            var hazards = sum.HazardsIn(timeline);
            double offset = (place + 1) * goldenRatio % 1;
            timeline.Completions = CompletionSampler.Of(timeline, most, offset, days => kernel.LogOf(timeline, hazards, days));
        }
    }
}
