namespace Sirkit.Reports.Charts;

/// <summary>What to draw, in the data's own units. Nothing here loads the chart library.</summary>
internal sealed record Chart(Axis X, Axis Y, IReadOnlyList<Layer> Layers)
{
    /// <summary>Set for a diagram, which has no axes and is laid out in pixels from its bottom left.</summary>
    public int? DiagramHeight { get; init; }
}

internal enum Scale
{
    Linear,

    /// <summary>For counts of very different sizes: their sampling errors then look about equal.</summary>
    SquareRoot,
    Logarithmic,
}

internal sealed record Axis(string Label)
{
    public Scale Scale { get; init; }

    /// <summary>Names for the places 0, 1, 2, ...; on the vertical axis they run from the top.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>Whether ticks stand at whole numbers only.</summary>
    public bool IsWhole { get; init; }

    /// <summary>To label times with dates.</summary>
    public Calendar? Calendar { get; init; }

    public double? Least { get; init; }

    public double? Most { get; init; }
}

/// <summary>One set of marks. A label puts it in the legend. Colours are places in the palette, or <see cref="Grey"/>.</summary>
internal abstract record Layer(string? Label)
{
    public const int Grey = -1;
    public const int Black = -2;
    public const int Slate = -3;
}

/// <summary>Bars from zero; they lie along the horizontal axis when the vertical one has categories.</summary>
internal sealed record Bars(string? Label, double[] Places, double[] Values, int Colour, double Width = 0.8) : Layer(Label);

internal sealed record Line(string? Label, double[] X, double[] Y, int Colour) : Layer(Label)
{
    /// <summary>For one of many sample paths.</summary>
    public bool IsFaint { get; init; }
}

internal sealed record Points(string? Label, double[] X, double[] Y, int Colour) : Layer(Label)
{
    /// <summary>A place from 0 to 1 on a scale from dark to light, for what has an order. It overrules the colour.</summary>
    public double? Shade { get; init; }

    public float? Size { get; init; }
}

/// <summary>The edges of a drawn network, each from one of a pair of points to the other.</summary>
internal sealed record Links(double[] X, double[] Y) : Layer(Label: null);

internal sealed record Band(string? Label, double[] X, double[] Lower, double[] Upper, int Colour) : Layer(Label)
{
    /// <summary>For the inner band of a fan.</summary>
    public bool IsStrong { get; init; }
}

/// <summary>Horizontal intervals, one at each height.</summary>
internal sealed record Ranges(string? Label, double[] Y, double[] Lower, double[] Upper, int Colour) : Layer(Label);

/// <summary>The entries of one sign in a matrix of numbers from -1 to 1, as squares whose colour is as strong as they are.</summary>
internal sealed record Tiles(string? Label, double[][] Values, int Sign, int Colour) : Layer(Label);

/// <summary>A diagram's areas of one colour. A ring inside another is a hole.</summary>
/// <param name="Rings">The corners of each, across and up.</param>
/// <param name="Shade">A place from 0 to 1 on a scale from dark to light; null for grey.</param>
internal sealed record Areas(IReadOnlyList<(double X, double Y)[]> Rings, double? Shade) : Layer(Label: null);

/// <summary>A diagram's dots of one size, with a shade as <see cref="Areas"/> have.</summary>
internal sealed record Dots(IReadOnlyList<(double X, double Y)> Centres, double Radius, double? Shade) : Layer(Label: null);

/// <summary>A diagram's words, centred on a point.</summary>
internal sealed record Words(string Text, double X, double Y) : Layer(Label: null);

/// <summary>A diagram's box with a name in it.</summary>
internal sealed record Box(string Name, double X, double Y, double Width, double Height, int Colour) : Layer(Label: null)
{
    /// <summary>For what is not people.</summary>
    public bool IsRound { get; init; }
}

/// <summary>A diagram's curve, with a head at its last point.</summary>
internal sealed record Arrow(double[] X, double[] Y, int Colour) : Layer(Label: null)
{
    public Stroke Stroke { get; init; }

    /// <summary>False for one that runs on into another.</summary>
    public bool HasHead { get; init; } = true;
}

internal enum Stroke
{
    Solid,
    Dashed,
    Dotted,
}

/// <summary>One stretch of a <see cref="Shading"/>, as strong as a share from 0 to 1.</summary>
internal readonly record struct Shade(double From, double To, double Strength);

/// <summary>Stretches of the horizontal axis, shaded behind all else. Several such layers share the height, each in a lane of its own.</summary>
internal sealed record Shading(string? Label, Shade[] Shades, int Colour, int Lane, int Lanes) : Layer(Label);

/// <summary>A dashed line right across the chart.</summary>
internal sealed record Rule(string? Label, double At, bool IsVertical) : Layer(Label);
