namespace Sirkit.Data.Sbml;

/// <summary>The unit of time that a model declares.</summary>
internal static class TimeUnit
{
    private const double Day = 86400;

    /// <summary>Its length in seconds; null if it is not declared as a length of time.</summary>
    public static double? SecondsOf(Element model)
    {
        string id = model.Attribute("timeUnits") ?? "time";
        if (id == "second")
            return 1;
        var definition = model.List("listOfUnitDefinitions").Find(unit => unit.Attribute("id") == id);
        if (definition?.List("listOfUnits") is not [var unit] || unit.Attribute("kind") != "second")
            return null;
        bool isPlain = unit.Number("exponent") is null or 1 && unit.Number("offset") is null or 0;
        return isPlain ? (unit.Number("multiplier") ?? 1) * Math.Pow(10, unit.Number("scale") ?? 0) : null;
    }

    /// <summary>As the statement 'unit' says it; null if it cannot.</summary>
    public static string? NameOf(double seconds) =>
        Math.Round(seconds) switch
        {
            3600 => "hours",
            Day => "days",
            7 * Day => "weeks",
            >= 365 * Day and <= 365.25 * Day => "years",
            _ => null,
        };
}
