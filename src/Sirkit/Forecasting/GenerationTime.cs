using Sirkit.Laws;

namespace Sirkit.Forecasting;

/// <summary>The time from one infection to those that it causes, as weights of whole days that keep its mean.</summary>
internal sealed class GenerationTime
{
    public const int MostDays = 365;

    private const double LeftOut = 1e-3;

    public GenerationTime(IStayLaw law, double[] arguments)
    {
        Mean = law.Mean(arguments);

        // A time between two whole days is shared between them, which makes the weights second differences of the mean excess.
        double Excess(int day) => day <= 0 ? Mean - day : law.Excess(day, arguments);
        List<double> weights = [];
        double total = 0;
        while (total < 1 - LeftOut)
        {
            int day = weights.Count;
            if (day > MostDays)
                throw new InputException($"`generation_time` must be over within {MostDays} days. Its unit is the day.");
            weights.Add(Math.Max(0, Excess(day - 1) - 2 * Excess(day) + Excess(day + 1)));
            total += weights[^1];
        }
        Weights = [.. weights.Select(weight => weight / total)];
    }

    /// <summary>In days.</summary>
    public double Mean { get; }

    /// <summary>From a lag of 0 days.</summary>
    public double[] Weights { get; }

    /// <summary>The days within which some share of the infections fall.</summary>
    public int DaysFor(double share)
    {
        int day = 0;
        double total = Weights[0];
        while (total < share)
            total += Weights[++day];
        return day;
    }
}
