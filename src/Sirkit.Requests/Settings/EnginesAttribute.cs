using Sirkit.Compartments;
using Sirkit.Compartments.Engines;

namespace Sirkit.Requests;

/// <summary>A choice among the engines that run a model, or among those that fit one.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class EnginesAttribute(string description) : SettingAttribute(description)
{
    public bool AreForFits { get; set; }

    public override bool Offers(Enum choice) =>
        AreForFits ? FitOptions.Engines.Contains((Engine)choice) : ModelEngine.Find((Engine)choice) is not null;
}
