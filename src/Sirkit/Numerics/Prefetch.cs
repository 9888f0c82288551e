using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Sirkit.Numerics;

internal static class Prefetch
{
    /// <summary>Asks the processor to fetch something that will soon be read. It is only a hint, so an address that has moved does no harm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Soon<T>(ref T item)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(Unsafe.AsPointer(ref item));
    }
}
