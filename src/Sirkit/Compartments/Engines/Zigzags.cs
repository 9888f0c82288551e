using Sirkit.Compartments.Compilation;

namespace Sirkit.Compartments.Engines;

/// <summary>Watches for a variable that a stepped engine takes past its balance in every step, so that it rises and falls in turn.</summary>
internal sealed class Zigzags(CompiledModel compiled)
{
    private const int ClearRun = 4;

    private readonly int[] _flows = compiled.Changes;
    private readonly double[] _lastRates = new double[compiled.Changes.Length];
    private readonly int[] _turns = new int[compiled.Changes.Length];

    /// <summary>Notes the rates of every flow in one step.</summary>
    public void Note(ReadOnlySpan<double> rates)
    {
        for (int place = 0; place < _flows.Length; place++)
        {
            double rate = rates[_flows[place]];
            bool turns = rate * _lastRates[place] < -1e-18;
            if (_turns[place] < ClearRun)
                _turns[place] = turns ? _turns[place] + 1 : 0;
            _lastRates[place] = rate;
        }
    }

    public IEnumerable<string> Warnings() =>
        _flows
            .Where((_, place) => _turns[place] >= ClearRun)
            .Select(flow => compiled.Model.Flows[flow].Family)
            .Distinct()
            .Select(name =>
                $"The variable {name} rises and falls in turn, so a step is too long for it. Lower `dt`, or use `engine: ode` or gillespie."
            );
}
