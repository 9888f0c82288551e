using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Simulation;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// A way to run a model: what it is called, which settings it takes, and how it starts a process. A new engine derives from
/// <see cref="DeterministicEngine"/> or <see cref="RandomEngine"/>, and is listed in <see cref="All"/>.
/// </summary>
internal abstract class ModelEngine(Engine kind)
{
    public static IReadOnlyList<ModelEngine> All { get; } =
    [new OdeEngine(), new Rk4Engine(), new StepEngine(), new GillespieEngine(), new BinomialEngine(), new DtmcEngine()];

    public Engine Kind => kind;

    /// <summary>As users write it.</summary>
    public string Name => field ??= Prose.Hyphenated(kind);

    public abstract bool IsRandom { get; }

    /// <summary>Whether it accepts dt.</summary>
    public virtual bool TakesStep => false;

    /// <summary>Whether it accepts rtol and atol.</summary>
    public virtual bool TakesTolerances => false;

    /// <summary>Whether it accepts max_events.</summary>
    public virtual bool CountsEvents => false;

    /// <summary>Whether it chooses a fixed step to suit each model, so that <see cref="CommonStep"/> has something to give.</summary>
    public virtual bool ChoosesStep => false;

    /// <exception cref="InputException">The value is none of the enumeration's members.</exception>
    public static ModelEngine Of(Engine kind) =>
        Find(kind) ?? throw new InputException($"The engine must be {Prose.List(All.Select(engine => engine.Name), "or")}.");

    /// <summary>Null if the value is none of the enumeration's members.</summary>
    public static ModelEngine? Find(Engine kind)
    {
        for (int index = 0; index < All.Count; index++)
        {
            if (All[index].Kind == kind)
                return All[index];
        }
        return null;
    }

    /// <summary>The step of an engine that reads the model as difference equations, given what was asked for. Null for any other.</summary>
    public virtual double? DifferenceStep(double? dt) => null;

    /// <summary>
    /// Where the engine would choose its step to suit each model, the one that models which are compared should share, lest the step pass
    /// for a difference between them. Otherwise null.
    /// </summary>
    public virtual double? CommonStep(
        IEnumerable<ModelValues> models,
        double until,
        SimulationOptions options,
        CancellationToken cancellationToken
    ) => null;

    /// <summary>What the engine has to say of a model at any values.</summary>
    public virtual IEnumerable<string> WarningsAbout(CompiledModel model) => [];

    /// <summary>Starts some copies of a model. Under a random engine, copy i draws the numbers of a simulation's run i.</summary>
    /// <param name="setup">The model and the settings.</param>
    /// <param name="copies">How many.</param>
    /// <param name="from">Null starts at 0 from the model's starting values, and runs the campaigns at 0.</param>
    /// <exception cref="InputException">The engine cannot hold the model, or the run would be too long.</exception>
    public abstract ModelProcess Start(ProcessSetup setup, int copies = 1, StartingPoint? from = null);
}
