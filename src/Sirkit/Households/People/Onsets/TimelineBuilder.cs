namespace Sirkit.Households.People.Onsets;

/// <summary>Settles when each household was at risk, and which of its onsets are hidden.</summary>
internal sealed class TimelineBuilder
{
    public const int UsualFollowUp = 28;

    private const int LongestUsualFollowUp = 364;

    private readonly PeopleList _people;
    private readonly Effects _effects;
    private readonly bool _ignoresEnds;
    private readonly List<Person> _endless = [];
    private readonly List<Person> _undatedPrimaries = [];
    private readonly List<Person> _early = [];
    private readonly List<Person> _late = [];
    private readonly List<Person> _undated = [];

    public TimelineBuilder(PeopleList people, Effects effects, int? followUp)
    {
        _people = people;
        _effects = effects;

        // Ends that only the ill have are those of their illness.
        bool doCasesEnd = people.Everyone.Any(person => person is { IsPrimary: false, Infected: true, End: not null });
        _ignoresEnds =
            doCasesEnd
            && people.Everyone.Where(person => person.Infected == false).Select(person => person.End).Distinct().ToList() is [null];
        int[] known = _ignoresEnds ? [] : [.. people.Households.Select(LengthOf).OfType<int>().Where(days => days > 0).Order()];
        FollowUp = followUp ?? (known.Length > 0 ? known[known.Length / 2] : FollowUpOfOnsets(people));
        Timelines = [.. people.Households.Where(household => household.Outcome.Cases > 0).Select(Build)];
        Warnings = [.. FollowUpCautions(isGiven: followUp is not null, hasEnds: known.Length > 0), .. OnsetCautions()];
    }

    public Timeline[] Timelines { get; }

    /// <summary>Of a household that has no end.</summary>
    public int FollowUp { get; }

    public string[] Warnings { get; }

    private static int? LengthOf(Household household) =>
        household.Members.Max(member => member.End) - household.Members.Min(member => member.Onset);

    // For a slow disease, the whole weeks that take in nearly all onsets. A few mistyped dates do not stretch it.
    private static int FollowUpOfOnsets(PeopleList people)
    {
        static IEnumerable<int?> Lags(Household household) =>
            household.Members.Where(member => !member.IsPrimary).Select(member => member.Onset - household.Members.Min(each => each.Onset));
        int[] lags = [.. people.Households.SelectMany(Lags).OfType<int>().Order().DefaultIfEmpty()];
        int nearlyAll = lags[(int)(0.97 * (lags.Length - 1))];
        return Math.Clamp((nearlyAll + 6) / 7 * 7, UsualFollowUp, LongestUsualFollowUp);
    }

    // A household without a primary case has its earliest as such.
    private static Person[] WithPrimaries(Person[] members)
    {
        if (Array.Exists(members, member => member.IsPrimary))
            return members;
        int? earliest = members.Min(member => member.Onset);
        int first = Array.FindIndex(members, member => member.Infected == true && member.Onset == earliest);
        return
        [
            .. members.Select((member, place) => member with { IsPrimary = earliest is null ? place == first : member.Onset == earliest }),
        ];
    }

    private Timeline Build(Household household)
    {
        var members = WithPrimaries(household.Members);
        int? start = members.Where(member => member.IsPrimary).Min(member => member.Onset);
        int? origin = start ?? members.Min(member => member.Onset);
        int? lastEnd = members.Max(member => member.End);
        int?[] ends = [.. members.Select(member => _ignoresEnds ? null : (member.End ?? lastEnd) - origin)];
        if (lastEnd is not null && !_ignoresEnds)
            _endless.AddRange(members.Where(member => member is { IsPrimary: false, Infected: false, End: null }));
        if (start is { } first)
            members = [.. members.Select((member, place) => WithinFollowUp(member, first, first + (ends[place] ?? FollowUp)))];
        foreach (var member in members.Where(member => member is { Infected: true, Onset: null }))
            (member.IsPrimary && start is not null ? _undatedPrimaries : _undated).Add(member);

        bool hasHiddenStart = start is null && origin is not null;
        var hidden = HiddenOnsets(members, ends, hasHiddenStart);
        int OnsetOf(Person member, int place)
        {
            if (Array.Exists(hidden, each => each.Member == place) || (hasHiddenStart && member.IsPrimary))
                return Timeline.Absent;
            return member.Infected == false ? Outbreaks.Never : member.Onset - origin ?? 0;
        }
        var timeline = new Timeline
        {
            Household = household with { Members = members },
            Susceptibility = [.. members.Select(member => _effects.Susceptibility.Of(member, members.Length))],
            Infectivity = [.. members.Select(member => _effects.Infectivity.Of(member, members.Length))],
            Origin = origin,
            Onsets = [.. members.Select(OnsetOf)],
            Ends = ends,
            FollowUp = FollowUp,
            IsPrimary = [.. members.Select(member => member.IsPrimary)],
            Hidden = hidden,
        };
        return timeline.Span <= SerialInterval.MostDays ? timeline : throw TooLong(household);
    }

    private InputException TooLong(Household household) =>
        new(
            $"The onsets and ends of the household {Prose.Quote(household.Name)} ({_people.LinesOf(household.Members)}) lie more than "
                + $"{Prose.Count(SerialInterval.MostDays)} days apart. Check them for a mistyped date."
        );

    private Person WithinFollowUp(Person member, int start, int end)
    {
        if (member.IsPrimary)
            return member;
        if (end < start && member.Row >= 0)
        {
            throw new InputException(
                $"The follow-up on {_people.LinesOf([member])} ends before the household's first onset. Correct one of the two."
            );
        }

        if (member.Onset <= start)
        {
            _early.Add(member);
            return member with { IsPrimary = true };
        }
        if (!(member.Onset > end) && (member.Infected != true || end > start))
            return member;
        _late.Add(member);
        return member with { Infected = false, Onset = null };
    }

    private HiddenOnset[] HiddenOnsets(Person[] members, int?[] ends, bool hasHiddenStart)
    {
        static int[] Days(int first, int last) =>
            [.. Enumerable.Range(first, Math.Clamp(last - first + 1, 0, SerialInterval.MostDays + 2))];
        int earliest = hasHiddenStart ? -FollowUp : 0;
        List<HiddenOnset> hidden = [];
        if (hasHiddenStart)
            hidden.Add(new(Array.FindIndex(members, member => member.IsPrimary), Days(earliest, -1)));
        foreach (var (place, member) in members.Index())
        {
            if (member is { IsPrimary: false, Infected: not false, Onset: null })
            {
                int[] days = Days(earliest + 1, ends[place] ?? FollowUp);
                hidden.Add(new(place, member.Infected == true ? days : [.. days, Outbreaks.Never]));
            }
        }
        return [.. hidden];
    }

    private IEnumerable<string> FollowUpCautions(bool isGiven, bool hasEnds)
    {
        if (_ignoresEnds)
            yield return "Only cases have an 'end', so it is not taken for the end of follow-up.";
        if (_endless.Count > 0)
            yield return $"{Prose.Count(_endless.Count, "uninfected contact has", "uninfected contacts have")} no end of follow-up, and got the latest in their household.";
        int endless = Timelines.Count(timeline => Array.TrueForAll(timeline.Ends, end => end is null));
        if (isGiven && endless == 0)
            yield return "Every household has an end of follow-up, so `follow_up` is not used.";
        if (!isGiven && !hasEnds)
        {
            yield return $"No column 'end' gives the follow-up, so each household is taken as followed for {FollowUp} days after its first onset. "
                + "The risk from outside depends on that; give `follow_up` if it is wrong.";
        }
        if (!isGiven && hasEnds && endless > 0)
            yield return $"{Prose.Count(endless, "household has", "households have")} no end or no onset, and got the others' median follow-up, {FollowUp} days.";
    }

    private IEnumerable<string> OnsetCautions()
    {
        int unaffected = _people.Households.Length - Timelines.Length;
        if (unaffected > 0)
            yield return $"The hazard model starts from a household's first onset, so it leaves out the {Prose.Count(unaffected, "household")} without a case.";
        if (_undatedPrimaries.Count > 0)
            yield return $"The onset is missing for {Prose.Count(_undatedPrimaries.Count, "co-primary case")} ({_people.LinesOf(_undatedPrimaries)}), and is taken as that of the first.";
        if (_early.Count > 0)
            yield return $"{Prose.Count(_early.Count, "contact")} fell ill no later than the first primary case ({_people.LinesOf(_early)}). The hazard model takes them as primary too.";
        if (_late.Count > 0)
            yield return $"{Prose.Count(_late.Count, "case")} fell ill after the follow-up ended ({_people.LinesOf(_late)}). The hazard model takes them as not infected by then.";
        if (_undated.Count > 0)
            yield return $"The onset is missing for {Prose.Count(_undated.Count, "case")} ({_people.LinesOf(_undated)}). The hazard model sums over the days that it could be.";
    }
}
