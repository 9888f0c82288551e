using Sirkit.Chains;
using Sirkit.Households.Laws;
using Sirkit.Numerics;

namespace Sirkit.Households.Models;

/// <summary>Reed-Frost or Greenwood.</summary>
internal sealed class PlainModel(string name, string meaning, ChainLawKind kind) : OneRiskModel(name, meaning, kind)
{
    public override HouseholdLaw Law(double risk, double second, LawContext context) =>
        new PlainLaw(new ChainLaw(Kind, LogMath.Log1P(-risk)));
}
