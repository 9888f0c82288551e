namespace Sirkit.Data.Sbml;

/// <summary>The sizes beyond which a file is refused. They keep the work in proportion to the file, and recursion within the stack.</summary>
internal static class SbmlLimits
{
    public const int Characters = 100_000_000;

    /// <summary>Of one element.</summary>
    public const int Attributes = 100;

    /// <summary>Of an id, or of a number in a formula.</summary>
    public const int WordLength = 250;

    /// <summary>Of elements, and of a formula once its functions are written out.</summary>
    public const int Depth = 300;

    /// <summary>The numbers, names and operators of all formulas, counted again wherever a function is written out.</summary>
    public const int Terms = 5_000_000;
}
