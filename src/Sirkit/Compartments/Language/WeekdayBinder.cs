namespace Sirkit.Compartments.Language;

/// <summary>weekday(...): one of seven values, Monday's first; or with the names of some days, whether today is one of them.</summary>
internal sealed class WeekdayBinder(CheckedModel model, SymbolTable symbols, ConditionBinder conditions)
{
    private static readonly string[] Days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

    public int Bind(CallSyntax call, Func<Syntax, int> bind)
    {
        int[] values = Values(call, bind);
        var today = Today(call.Place);
        int chosen = values[^1];
        for (int day = Days.Length - 2; day >= 0; day--)
        {
            var isBy = today.Apply(Operation.LessOrEqual, today.Number(day));
            chosen = model.Graph.Add(Operation.If, isBy.Node, values[day], chosen);
        }
        return chosen;
    }

    private int[] Values(CallSyntax call, Func<Syntax, int> bind)
    {
        string?[] named = [.. call.Arguments.Select(argument => DayNamedBy(argument.Value))];
        if (named.Length > 0 && !named.Contains(null))
            return [.. Days.Select(day => model.Graph.Constant(named.Contains(day) ? 1 : 0))];
        if (call.Arguments.Count == Days.Length)
            return [.. call.Arguments.Select(argument => bind(argument.Value))];
        throw new ModelError(
            call.Place,
            "weekday() takes seven values, Monday's first; or the days on which it is 1, as in weekday(sat, sun)."
        );
    }

    private string? DayNamedBy(Syntax value) =>
        value is NameSyntax { Subscripts: [], Name.Text: var word } && Days.Contains(word) && !symbols.Symbols.ContainsKey(word)
            ? word
            : null;

    // 0 on a Monday, and 6 on a Sunday.
    private Term Today(Place place)
    {
        var calendar = model.Calendar
            ?? throw new ModelError(place, "weekday() needs the date of t = 0. Add a line such as 'start 2024-01-07'.");
        var time = new Term(model.Graph, model.Graph.Add(Operation.Time));
        var days = calendar.Unit == TimeUnit.Day ? time : time * calendar.Unit.Days + Calendar.Slack;
        int firstDay = ((int)calendar.Start.DayOfWeek + 6) % 7;
        return conditions.Mod(conditions.Floor(days, place) + firstDay, time.Number(7), place);
    }
}
