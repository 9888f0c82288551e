using System.Globalization;
using Sirkit.Compartments.Language;

namespace Sirkit.Requests;

/// <summary>A value in a model's own language: a number, a date, or arithmetic on numbers such as "1 / 7".</summary>
/// <param name="text">As a model would write it.</param>
public sealed class ModelValue(string text)
{
    private readonly string _text = text ?? throw new ArgumentNullException(nameof(text));

    /// <summary>A number.</summary>
    public static implicit operator ModelValue(double number) => new(SettingText.Of(number));

    /// <summary>A date, for a model or data with dates.</summary>
    public static implicit operator ModelValue(DateOnly date) => new(date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture));

    /// <summary>Its text.</summary>
    public override string ToString() => _text;

    /// <summary>Whether the other is written the same.</summary>
    public override bool Equals(object? obj) => obj is ModelValue other && other.ToString() == ToString();

    /// <inheritdoc/>
    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);

    /// <summary>The number that it comes to, on a clock that may have dates.</summary>
    internal double On(Calendar? calendar, string setting)
    {
        try
        {
            return ModelChecker.Evaluate(_text, calendar);
        }
        catch (InputException error)
        {
            throw new InputException($"`{setting}`: {error.Message}", error);
        }
    }
}
