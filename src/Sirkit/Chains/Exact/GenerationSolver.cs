using Sirkit.Numerics;

namespace Sirkit.Chains.Exact;

/// <summary>Carries the distribution of (cases so far, cases now) from one generation to the next, adding only positive terms.</summary>
internal sealed class GenerationSolver
{
    public const int LargestGroup = 5000;

    private readonly ChainEpidemic _epidemic;
    private readonly IProgress<double>? _progress;
    private readonly CancellationToken _cancellationToken;
    private readonly int _susceptible;
    private readonly CountBand _step = new(FinalSizeSolver.LeastStep);
    private Layer _current;
    private Layer _next;
    private double _lost;

    public GenerationSolver(ChainEpidemic epidemic, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        if (epidemic.Susceptible > LargestGroup)
        {
            throw new InputException(
                $"The duration and the course are solved exactly for up to {Prose.Count(LargestGroup)} susceptibles. "
                    + $"Add `size_only` for the final size of up to {Prose.Count(FinalSizeSolver.LargestGroup)}, or use sirkit chain simulate."
            );
        }
        _epidemic = epidemic;
        _progress = progress;
        _cancellationToken = cancellationToken;
        _susceptible = (int)epidemic.Susceptible;
        _current = new Layer(_susceptible);
        _next = new Layer(_susceptible);
    }

    public ChainResult Solve()
    {
        var ended = new double[_susceptible + 1];
        List<double[]> joint =
        [
            [],
        ];
        List<Generation> course = [Describe(new CountDistribution([1], _epidemic.Infectious), [1])];
        double endedSoFar = 0;
        double going;
        SetStep(_susceptible, _epidemic.Infectious);
        _next.Add(0, 1, _step);
        for (int generation = 1; ; generation++)
        {
            (_current, _next) = (_next, _current);
            double[] endedNow = new double[ended.Length];
            double[] goingByCases = new double[ended.Length];
            double[] newCases = new double[ended.Length];
            going = _current.Tally(endedNow, goingByCases, newCases);
            joint.Add(Trimmed(endedNow));
            VectorMath.AddMultiple(ended, 1, endedNow);
            newCases[0] = endedSoFar += endedNow.Sum();

            double[] cumulative = [.. ended];
            VectorMath.AddMultiple(cumulative, 1, goingByCases);
            if (course.Count == generation && (going > 1e-12 || generation == _epidemic.Generations))
                course.Add(Describe(new CountDistribution(newCases), cumulative));
            if (generation == _epidemic.Generations)
            {
                joint.Add(Trimmed(goingByCases));
                ended = cumulative;
            }
            if (going == 0 || generation == _epidemic.Generations)
                break;
            _progress?.Report(Math.Max(endedSoFar / 2, Math.Min(1, Math.Log(going) / Math.Log(FinalSizeSolver.LeastState))));
            Spread();
        }
        return new ChainResult(
            _epidemic,
            new CountDistribution(ended, _epidemic.Infectious),
            new CountDistribution([.. joint.Select(sizes => sizes.Sum())])
        )
        {
            Course = course,
            Joint = joint,
            LostMass = _lost,
            Unfinished = going,
        };
    }

    private static double[] Trimmed(double[] chances) => chances[..(chances.AsSpan().LastIndexOfAnyExcept(0.0) + 1)];

    private Generation Describe(CountDistribution newCases, double[] byCases)
    {
        var cumulative = new CountDistribution(byCases, _epidemic.Infectious);
        return new Generation(newCases, cumulative.SubtractedFrom(_epidemic.Susceptible + _epidemic.Infectious), cumulative);
    }

    private void SetStep(int susceptible, long infectious) =>
        _step.SetBinomial(susceptible, _epidemic.Law.Risk(infectious), _epidemic.Law.Escape(infectious));

    // States with the same number infectious share a risk, so each one's binomial is the last one's with a trial more.
    private void Spread()
    {
        _next.Clear();
        for (int infectious = 1; infectious <= _current.MostInfectious; infectious++)
        {
            _cancellationToken.ThrowIfCancellationRequested();
            int trials = -1;
            for (int before = Math.Min(_current.High, _susceptible - infectious); before >= _current.Low; before--)
            {
                double chance = _current[before, infectious];
                if (chance < FinalSizeSolver.LeastState)
                {
                    _lost += chance;
                    continue;
                }
                int susceptible = _susceptible - before - infectious;
                if (trials < 0 || susceptible - trials > 8)
                {
                    trials = susceptible;
                    SetStep(trials, infectious);
                }
                for (; trials < susceptible; trials++)
                    _step.AddTrial();
                _lost += chance * _step.Lost;
                _next.Add(before + infectious, chance, _step);
            }
        }
    }

    /// <summary>The chance of each generation's size, by the new cases before it.</summary>
    private sealed class Layer(int susceptible)
    {
        private readonly double[]?[] _rows = new double[susceptible + 1][];

        public int Low { get; private set; } = int.MaxValue;

        public int High { get; private set; } = -1;

        public int MostInfectious { get; private set; }

        public double this[int before, int infectious] => _rows[before] is { } row && infectious < row.Length ? row[infectious] : 0;

        public void Add(int before, double chance, CountBand step)
        {
            int end = step.First + step.Length;
            ref double[]? row = ref _rows[before];
            if (row is null || row.Length < end)
                Array.Resize(ref row, Math.Min(susceptible - before + 1, end + end / 2));
            VectorMath.AddMultiple(row.AsSpan(step.First), chance, step.Values);
            Low = Math.Min(Low, before);
            High = Math.Max(High, before);
            MostInfectious = Math.Max(MostInfectious, end - 1);
        }

        /// <summary>Fills in the margins, and returns the chance that the outbreak goes on.</summary>
        public double Tally(double[] ended, double[] goingByCases, double[] newCases)
        {
            for (int before = Low; before <= High; before++)
            {
                if (_rows[before] is not { } row)
                    continue;
                ended[before] = row[0];
                var going = row.AsSpan(1, Math.Min(row.Length - 1, MostInfectious));
                VectorMath.AddMultiple(goingByCases.AsSpan(before + 1), 1, going);
                VectorMath.AddMultiple(newCases.AsSpan(1), 1, going);
            }
            return newCases.Sum();
        }

        public void Clear()
        {
            for (int before = Low; before <= High; before++)
                _rows[before].AsSpan().Clear();
            Low = int.MaxValue;
            High = -1;
            MostInfectious = 0;
        }
    }
}
