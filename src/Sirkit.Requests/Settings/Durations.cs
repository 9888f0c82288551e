using Sirkit.Compartments.Language;
using Sirkit.Households.People;
using Sirkit.Laws;

namespace Sirkit.Requests;

/// <summary>Reads the settings that are laws of a number of days.</summary>
internal static class Durations
{
    /// <summary>A list of daily weights may do without its brackets.</summary>
    public static (IStayLaw Law, double[] Arguments) Read(string text, string setting)
    {
        bool isBareList = text.Contains(',', StringComparison.Ordinal) && !text.AsSpan().ContainsAny('(', '[');
        try
        {
            return new OutsideText(isBareList ? $"[{text}]" : text).Duration();
        }
        catch (InputException error)
        {
            throw new InputException($"`{setting}`: {error.Message}", error);
        }
    }

    public static SerialInterval Serial(string text)
    {
        if (!text.AsSpan().ContainsAny('(', '[', ','))
        {
            throw new InputException(
                $"`serial_interval` needs a spread, as in 'gamma(mean = 3, sd = 1.5)', or the weights of days 1, 2, ...; not {Prose.Quote(text)}."
            );
        }

        var (law, arguments) = Read(text, "serial_interval");
        var serial = SerialInterval.Of(law, arguments);
        return serial.Weights.Length <= SerialInterval.MostDays || serial.Weights.Sum() > 0.999
            ? serial
            : throw new InputException($"`serial_interval` must be over within {Prose.Count(SerialInterval.MostDays)} days.");
    }
}
