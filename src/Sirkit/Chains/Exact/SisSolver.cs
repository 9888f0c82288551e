using Sirkit.Numerics;
using Sirkit.Numerics.Markov;

namespace Sirkit.Chains.Exact;

/// <summary>
/// The SIS law, a Markov chain on the number infectious. It can last for 1e100 generations, so its means come from linear equations, solved
/// without subtraction, and its distributions are listed only as far as a fixed amount of work reaches.
/// </summary>
internal sealed class SisSolver
{
    public const int LargestGroup = 2000;

    private const int LongestCourse = 1000;
    private const int LongestList = 100_000;
    private const double ListWork = 4e8;
    private const double MostWork = 2e10;
    private const double Ended = 1e-22;

    private readonly ChainEpidemic _epidemic;
    private readonly IProgress<double>? _progress;
    private readonly CancellationToken _cancellationToken;
    private readonly int _people;
    private readonly int _first;

    // _steps[i][j] is the chance that i cases give j, with nothing dropped: extinction may lie far out in a tail.
    private readonly double[][] _steps;

    public SisSolver(ChainEpidemic epidemic, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        double people = epidemic.Susceptible + epidemic.Infectious;
        if (people > LargestGroup || people * people * epidemic.Generations > MostWork)
        {
            throw new InputException(
                $"The SIS law is solved exactly for up to {Prose.Count(LargestGroup)} people, and people² × generations up to 2e10. For more, use sirkit chain simulate."
            );
        }

        _epidemic = epidemic;
        _progress = progress;
        _cancellationToken = cancellationToken;
        _people = (int)people;
        _first = (int)epidemic.Infectious;
        _steps = new double[_people + 1][];
        _steps[0] = [1];
        for (int infectious = 1; infectious <= _people; infectious++)
        {
            double risk = epidemic.Law.Risk(infectious);
            double escape = epidemic.Law.Escape(infectious);
            _steps[infectious] = new double[_people - infectious + 1];
            for (int next = 0; next <= _people - infectious; next++)
                _steps[infectious][next] = Normal(Math.Exp(SaddlePoint.LogBinomial(next, _people - infectious, risk, escape)));
        }
    }

    private int Horizon => (int)Math.Clamp(ListWork / _people / _people, 200, LongestList);

    public ChainResult Solve()
    {
        // Beside the chance of each state, its share of the first two moments of the cases so far.
        double[] chances = new double[_people + 1];
        double[] sums = new double[_people + 1];
        double[] squares = new double[_people + 1];
        chances[_first] = 1;
        sums[_first] = _first;
        squares[_first] = (double)_first * _first;
        List<double> durations = [0];
        List<Generation> course = [Describe(chances, sums, squares)];
        double going = 1;
        int last = _epidemic.Generations ?? Horizon;
        for (int generation = 1; generation <= last && going > Ended; generation++)
        {
            _progress?.Report(0.5 * generation / last);
            durations.Add(Enumerable.Range(1, _people).Sum(infectious => chances[infectious] * _steps[infectious][0]));
            chances = Step(chances);
            going = chances.Skip(1).Sum();
            bool shown = generation <= LongestCourse && going > 1e-12;
            if (!shown && _epidemic.Generations is null)
                continue;
            sums = Step(sums);
            squares = Step(squares);
            for (int cases = 1; cases <= _people; cases++)
            {
                squares[cases] += cases * (2 * sums[cases] + cases * chances[cases]);
                sums[cases] += cases * chances[cases];
            }

            if (shown)
                course.Add(Describe(chances, sums, squares));
        }

        if (_epidemic.Generations is not null)
        {
            return new ChainResult(_epidemic, Moments(sums, squares), new CountDistribution([.. durations, going]))
            {
                Course = course,
                Unfinished = going,
            };
        }

        var equations = new AbsorbingChain(
            RateMatrix.FromRows(_steps),
            [.. _steps.Select((_, infectious) => infectious == 0)],
            _cancellationToken
        );
        double[] start = [.. _steps.Select((_, infectious) => infectious == _first ? 1.0 : 0)];
        var (meanDuration, durationSd) = equations.Accumulate(_ => 1, start, step: 1);
        var (meanSize, sizeSd) = equations.Accumulate(infectious => infectious, start, step: 1);
        var (sizes, beyond) = ListSizes();
        return new ChainResult(
            _epidemic,
            new CountDistribution(sizes, _first, 1, meanSize, sizeSd) { Beyond = beyond },
            new CountDistribution([.. durations], 0, 1, meanDuration, durationSd) { Beyond = going }
        )
        {
            Course = course,
        };
    }

    // Arithmetic on the denormal numbers below this is very slow on some processors.
    private static double Normal(double chance) => chance < 1e-300 ? 0 : chance;

    private static CountDistribution Moments(double[] sums, double[] squares) =>
        new([], 0, 1, sums.Sum(), Math.Sqrt(Math.Max(0, squares.Sum() - sums.Sum() * sums.Sum()))) { Beyond = 1 };

    private Generation Describe(double[] chances, double[] sums, double[] squares)
    {
        var newCases = new CountDistribution(chances);
        return new Generation(newCases, newCases.SubtractedFrom(_people), Moments(sums, squares));
    }

    private double[] Step(double[] weights)
    {
        _cancellationToken.ThrowIfCancellationRequested();
        var next = new double[weights.Length];
        for (int infectious = 0; infectious <= _people; infectious++)
        {
            if (Normal(weights[infectious]) > 0)
                VectorMath.AddMultiple(next, weights[infectious], _steps[infectious]);
        }
        return next;
    }

    // The total of cases only grows, so one pass over it covers every generation. A generation of j that follows a total of c is kept at
    // [c][j] in a ring, until the pass reaches c + j.
    private (double[] Sizes, double Beyond) ListSizes()
    {
        var ring = new double[_people + 1][];
        var arriving = new double[_people + 1];
        arriving[_first] = 1;
        List<double> sizes = [];
        for (int total = 0; ; total++)
        {
            ring[total % ring.Length] = Step(arriving);
            sizes.Add(ring[total % ring.Length][0]);
            if (total % 100 == 0 || total == Horizon)
            {
                double beyond = Enumerable
                    .Range(0, Math.Min(total, _people) + 1)
                    .Sum(back => ring[(total - back) % ring.Length].Skip(back + 1).Sum());
                if (beyond <= Ended || total == Horizon)
                    return ([.. sizes], beyond);
            }
            for (int cases = 1; cases <= _people; cases++)
                arriving[cases] = cases <= total + 1 ? ring[(total + 1 - cases) % ring.Length][cases] : 0;
        }
    }
}
