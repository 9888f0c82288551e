using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Engines;

/// <summary>Stops a run whose conditions turn ever faster, as soon as their recent pace shows that its end is out of reach.</summary>
internal sealed class EventPace(CheckedModel model)
{
    private const int Batch = 2000;
    private const double MostEvents = 5e6;

    private readonly Dictionary<int, (Place Place, int Count)> _byLine = [];
    private long _events;
    private double _batchStart;

    public void Reset(double time)
    {
        _events = 0;
        _batchStart = time;
        _byLine.Clear();
    }

    /// <param name="place">Of the condition that has turned.</param>
    /// <param name="time">Now.</param>
    /// <param name="end">Of the run, as far as that is known.</param>
    public void Note(Place place, double time, double end)
    {
        _byLine[place.Line] = (place, _byLine.GetValueOrDefault(place.Line).Count + 1);
        _events++;
        if (_events % Batch != 0)
            return;
        double needed = Batch * (end - time) / (time - _batchStart);
        if (_events > 2 * Batch && !(_events + needed <= MostEvents))
            throw Endless(_byLine.Values.MaxBy(line => line.Count).Place, time);
        _batchStart = time;
        _byLine.Clear();
    }

    public ComputationException Endless(Place place, double time) =>
        new(
            model.Source.Describe(
                place,
                Invariant(
                    $"At t = {time:g6}, this condition turns without end, or more than {Prose.Count((long)MostEvents)} times in the run. "
                )
                    + "Let each action take the model well away from the level, or leave a gap between 'on' and 'off'. "
                    + "With `engine: step`, it is tested once in each step."
            )
        );
}
