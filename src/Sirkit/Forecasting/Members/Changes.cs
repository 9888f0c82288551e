namespace Sirkit.Forecasting.Members;

/// <summary>
/// Forecasts of every series from the end of every week, each made from what was known then. A forecast is the change from the series'
/// level then to its outcome in a later week.
/// </summary>
internal sealed class Changes(Hindcast hindcast)
{
    private readonly int _weeks = hindcast.Weeks;
    private readonly int _weeksAhead = hindcast.WeeksAhead;
    private readonly double[] _values = new double[hindcast.Series.Length * hindcast.Weeks * hindcast.WeeksAhead];

    public ref double this[int series, int week, int ahead] => ref _values[(series * _weeks + week) * _weeksAhead + ahead];
}
