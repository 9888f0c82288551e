using ScottPlot;
using SkiaSharp;

namespace Sirkit.Reports.Charts;

/// <summary>The embedded font, which makes a chart the same on every machine.</summary>
internal sealed class ChartFont : IFontResolver
{
    public const string Name = "Sirkit chart font";

    private static readonly SKTypeface Typeface = Load();

    /// <summary>Whether the font has every letter of the text.</summary>
    public static bool Covers(string text) => Typeface.ContainsGlyphs(text);

    public static double Measure(string text, double size)
    {
        using var font = new SKFont(Typeface, (float)size);
        return font.MeasureText(text);
    }

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => fontName == Name ? Typeface : null;

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing width) =>
        fontName == Name ? Typeface : null;

    private static SKTypeface Load()
    {
        Fonts.FontResolvers.Insert(0, new ChartFont());
        using var stream = typeof(ChartFont).Assembly.GetManifestResourceStream("chart-font.ttf")!;
        return SKTypeface.FromData(SKData.Create(stream));
    }
}
