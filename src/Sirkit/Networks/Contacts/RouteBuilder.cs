using System.Runtime.CompilerServices;

namespace Sirkit.Networks.Contacts;

/// <summary>Sorts a list of contacts into each person's routes. Contacts with oneself are left out.</summary>
/// <param name="people">How many there are.</param>
/// <param name="ends">The source and the target of each contact in turn.</param>
/// <param name="weights">Of each contact; empty if all are 1.</param>
/// <param name="cancellationToken">Stops the work.</param>
internal readonly ref struct RouteBuilder(
    int people,
    ReadOnlySpan<int> ends,
    ReadOnlySpan<double> weights,
    CancellationToken cancellationToken
)
{
    private readonly ReadOnlySpan<int> _ends = ends;
    private readonly ReadOnlySpan<double> _weights = weights;

    /// <summary>Edges that last. Those that repeat become one, whose weight is the sum of theirs.</summary>
    public Routes Lasting(bool isDirected)
    {
        var routes = Unsorted(isDirected, []);
        int kept = 0;
        for (int person = 0; person < people; person++)
        {
            int first = routes.Starts[person];
            int end = routes.Starts[person + 1];
            SortByTarget(routes, first, end);
            routes.Starts[person] = kept;
            for (int route = first; route < end; route++)
            {
                bool repeats = kept > routes.Starts[person] && routes.Targets[kept - 1] == routes.Targets[route];
                if (repeats)
                {
                    routes.Weights?[kept - 1] += routes.Weights[route];
                    continue;
                }
                routes.Targets[kept] = routes.Targets[route];
                routes.Weights?[kept] = routes.Weights[route];
                kept++;
            }
        }
        routes.Starts[people] = kept;
        return routes;
    }

    /// <summary>Contacts at their times, each of which counts.</summary>
    /// <param name="isDirected">Whether a contact is a route from its source alone.</param>
    /// <param name="times">Of each.</param>
    /// <param name="repeats">The routes that are just like another.</param>
    public Routes Timed(bool isDirected, ReadOnlySpan<double> times, out int repeats)
    {
        var routes = Unsorted(isDirected, times);
        repeats = 0;
        for (int person = 0; person < people; person++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            SortByTime(routes, routes.Starts[person], routes.Starts[person + 1]);
            repeats += SortTies(routes, routes.Starts[person], routes.Starts[person + 1]);
        }
        return routes;
    }

    /// <summary>Whether every lasting route has one back of the same weight.</summary>
    public static bool AreSymmetric(Routes routes)
    {
        for (int person = 0; person < routes.People; person++)
        {
            for (int route = routes.Starts[person]; route < routes.Starts[person + 1]; route++)
            {
                int other = routes.Targets[route];
                int back = routes.TargetsOf(other).BinarySearch(person);
                if (back < 0 || routes.WeightOf(routes.Starts[other] + back) != routes.WeightOf(route))
                    return false;
            }
        }
        return true;
    }

    private static void SortByTarget(Routes routes, int first, int end)
    {
        if (routes.Weights is null)
            routes.Targets.AsSpan(first..end).Sort();
        else
            routes.Targets.AsSpan(first..end).Sort(routes.Weights.AsSpan(first..end));
    }

    private static void SortByTime(Routes routes, int first, int end)
    {
        var times = routes.Times.AsSpan(first..end);
        if (routes.Weights is null)
        {
            times.Sort(routes.Targets.AsSpan(first..end));
            return;
        }
        (int Target, double Weight)[] own = [.. routes.Targets[first..end].Zip(routes.Weights[first..end])];
        times.Sort(own.AsSpan());
        for (int each = 0; each < own.Length; each++)
        {
            routes.Targets[first + each] = own[each].Target;
            routes.Weights[first + each] = own[each].Weight;
        }
    }

    // Returns how many repeat the one before.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int SortTies(Routes routes, int first, int end)
    {
        int repeats = 0;
        while (first < end)
        {
            int next = first + 1;
            while (next < end && routes.Times![next] == routes.Times[first])
                next++;
            SortByTarget(routes, first, next);
            for (int route = first + 1; route < next; route++)
                repeats += routes.Targets[route] == routes.Targets[route - 1] ? 1 : 0;
            first = next;
        }
        return repeats;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Routes Unsorted(bool isDirected, ReadOnlySpan<double> times)
    {
        int stride = isDirected ? 2 : 1;
        var starts = new int[people + 1];
        for (int end = 0; end < _ends.Length; end += stride)
            starts[_ends[end]] += _ends[end] == _ends[end ^ 1] ? 0 : 1;
        for (int person = 0; person < people; person++)
            starts[person + 1] += starts[person];

        int count = starts[people];
        var routes = new Routes(starts, new int[count])
        {
            Weights = _weights.IsEmpty ? null : new double[count],
            Times = times.IsEmpty ? null : new double[count],
        };
        for (int end = _ends.Length - stride; end >= 0; end -= stride)
        {
            if (_ends[end] == _ends[end ^ 1])
                continue;
            int route = --starts[_ends[end]];
            routes.Targets[route] = _ends[end ^ 1];
            routes.Weights?[route] = _weights[end / 2];
            routes.Times?[route] = times[end / 2];
            if (end % (1 << 20) == 0)
                cancellationToken.ThrowIfCancellationRequested();
        }
        return routes;
    }
}
