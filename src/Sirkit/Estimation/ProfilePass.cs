using Sirkit.Ensembles;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>All that the first pass along one profile leaves behind, so that another process can go on from it.</summary>
/// <param name="Peak">The maximum that it set out from.</param>
/// <param name="Lower">The lower end of the interval.</param>
/// <param name="Upper">The upper end.</param>
/// <param name="Known">The profile's points, in their order.</param>
internal sealed record ProfilePass(Optimum Peak, double Lower, double Upper, IReadOnlyList<Optimum> Known)
{
    /// <param name="archive">Where it is written or read.</param>
    /// <param name="pass">Null when reading.</param>
    /// <param name="found">The search's points. Points are told apart by reference, so one of these comes back as itself.</param>
    public static ProfilePass Transfer(Archive archive, ProfilePass? pass, List<Optimum> found)
    {
        Optimum TransferPoint(Optimum? optimum)
        {
            int place = (int)archive.Whole(found.FindIndex(other => ReferenceEquals(other, optimum)));
            var copy = new Optimum(archive.Numbers(optimum?.Point), archive.Number(optimum?.Value), archive.Flag(optimum?.Converged));
            return found.ElementAtOrDefault(place) is { } own && AreAlike(own, copy) ? own : copy;
        }
        return new(
            TransferPoint(pass?.Peak),
            archive.Number(pass?.Lower),
            archive.Number(pass?.Upper),
            archive.List(pass?.Known, TransferPoint)
        );
    }

    private static bool AreAlike(Optimum first, Optimum second) => first.Value == second.Value && first.Point.SequenceEqual(second.Point);
}
