using Sirkit.Numerics;

namespace Sirkit.Households.Laws;

/// <summary>
/// Exposes the susceptibles to one case at a time, each with its own Beta escape probability. The order of exposures does not change who is
/// infected in the end, so this gives final sizes as well as single generations. It adds only positive terms.
/// </summary>
internal sealed class Exposures<TWeight>(BetaMoments moments)
    where TWeight : unmanaged, IWeight<TWeight>
{
    // _rows[s][x] is the chance that one case infects x of s.
    private readonly List<TWeight[]> _rows =
    [
        [TWeight.Of(1)],
    ];

    public double LogStep(int susceptible, int infectious, int infected)
    {
        if (infectious == 1)
            return Row(susceptible)[infected].Log;
        Span<TWeight> byCases = stackalloc TWeight[infected + 1];
        Row(susceptible).AsSpan(0, byCases.Length).CopyTo(byCases);
        for (int each = 1; each < infectious; each++)
            Expose(byCases, susceptible, 0);
        return byCases[infected].Log;
    }

    // The outbreak ends with k new cases when there are still k after all k + primaries cases have had their turn.
    public void LogFinalSizes(int susceptible, int primaries, Span<double> logs)
    {
        Span<TWeight> byCases = stackalloc TWeight[logs.Length];
        Row(susceptible).AsSpan(0, byCases.Length).CopyTo(byCases);
        for (int each = 1; each < primaries; each++)
            Expose(byCases, susceptible, 0);
        for (int k = 0; k < logs.Length; k++)
        {
            logs[k] = byCases[k].Log;
            Expose(byCases, susceptible, k + 1);
        }
    }

    // In place, from the top down, over the outbreaks with at least this many new cases.
    private void Expose(Span<TWeight> byCases, int susceptible, int least)
    {
        for (int cases = byCases.Length - 1; cases >= least; cases--)
        {
            var row = _rows[susceptible - cases];
            var weight = byCases[cases];
            byCases[cases] = weight * row[0];
            TWeight.AddMultiple(byCases[(cases + 1)..], weight, row.AsSpan(1));
        }
    }

    // Pólya's urn: the next susceptible's fate depends on how many of the others escaped.
    private TWeight[] Row(int susceptible)
    {
        for (int s = _rows.Count; s <= susceptible; s++)
        {
            TWeight[] before = _rows[s - 1];
            TWeight[] row = new TWeight[s + 1];
            row[0] = TWeight.Of(0);
            for (int x = 0; x < s; x++)
            {
                row[x] += before[x] * TWeight.Of(moments.NextEscape(s - 1 - x, x));
                row[x + 1] = before[x] * TWeight.Of(moments.NextInfection(s - 1 - x, x));
            }
            _rows.Add(row);
        }
        return _rows[susceptible];
    }
}
