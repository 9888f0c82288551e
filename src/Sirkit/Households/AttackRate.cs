using Sirkit.Estimation;

namespace Sirkit.Households;

/// <summary>The crude secondary attack rate: the share of the tested contacts who were infected, by whomever.</summary>
public sealed class AttackRate
{
    /// <param name="households">The tested and the infected contacts in some households that are alike.</param>
    /// <param name="level">Of the interval.</param>
    internal AttackRate(IEnumerable<(int Contacts, int Infected, long Copies)> households, double level)
    {
        var tested = households.Where(household => household.Contacts > 0).ToList();
        Contacts = tested.Sum(household => household.Copies * household.Contacts);
        Infected = tested.Sum(household => household.Copies * household.Infected);
        long count = tested.Sum(household => household.Copies);
        double rate = (double)Infected / Contacts;

        // Members of a household are alike, so they count as fewer independent people, but never as fewer than the households.
        double squares = tested.Sum(household => household.Copies * Math.Pow(household.Infected - rate * household.Contacts, 2));
        double variance = squares * count / (count - 1) / Math.Pow(Contacts, 2);
        double effective = variance > 0 && double.IsFinite(variance) ? Math.Clamp(rate * (1 - rate) / variance, count, Contacts) : count;
        Estimate = Wilson(rate, effective, level);
    }

    /// <summary>With Wilson's interval, for the effective number of people that their households leave.</summary>
    public Estimate Estimate { get; }

    /// <summary>The contacts whose status is known.</summary>
    public long Contacts { get; }

    /// <summary>Those of them who were infected.</summary>
    public long Infected { get; }

    private static Estimate Wilson(double rate, double people, double level)
    {
        double z = ChiSquare.NormalQuantile(level);
        double added = z * z / people;
        double error = Math.Sqrt(rate * (1 - rate) / people);
        double centre = (rate + added / 2) / (1 + added);
        double reach = z * Math.Sqrt(error * error + added / (4 * people)) / (1 + added);
        bool isOnBoundary = rate is 0 or 1;
        return new(rate, isOnBoundary ? null : error, rate == 0 ? 0 : centre - reach, rate == 1 ? 1 : centre + reach, level, isOnBoundary);
    }
}
