using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines;

/// <summary>Differential equations that come from a model, and so have switches, campaigns and stages of stays.</summary>
internal abstract class FlowEquations : OdeSystem
{
    /// <summary>The length of a gathered state.</summary>
    public abstract int GatheredSize { get; }

    /// <summary>Reads the switches at a time.</summary>
    public abstract void SetPhase(double phase);

    /// <summary>The state with each compartment's stages added up. The result may be the state itself, and is good until the next call.</summary>
    public abstract double[] Gather(double[] state);

    /// <summary>Moves people in a state. They are taken from every stage of a stay alike, and enter at its beginning.</summary>
    public abstract void Apply(Intervention intervention, double[] state);
}
