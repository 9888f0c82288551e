using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>The steps of <see cref="StepEngine"/>, with binomial exits and Poisson inflows.</summary>
/// <param name="kind">With <see cref="Engine.Step"/>, every draw is replaced by its mean, and only walks and noise are left to chance.</param>
internal sealed class BinomialEngine(Engine kind = Engine.Binomial) : RandomEngine(kind)
{
    public override bool TakesStep => true;

    public override double? DifferenceStep(double? dt) => dt ?? StepEngine.UsualStep;

    protected override SimulationPlan CreatePlan(ProcessSetup setup, StartingPoint? from) =>
        new BinomialPlan(setup, setup.Step ?? StepEngine.UsualStep, isWhole: Kind == Engine.Binomial);

    private sealed class BinomialPlan(ProcessSetup setup, double step, bool isWhole)
        : SimulationPlan(setup, new JumpSystem(setup.Values, staged: false, isWhole: isWhole), step)
    {
        private const int MostLanes = 2048;

        // Of the widest vectors in all of a block's rows, so that it stays in the cache.
        private const int MostVectors = 20_000;

        private readonly CodePath _path = setup.Path ?? WidestPath;

        private BinomialLayout Layout => field ??= CreateLayout();

        public override double RoughCost =>
            Horizon
            / Step!.Value
            * (12 * Values.Model.Flows.Count + Values.Compiled.Rates.Steps.Length + 3 * (Layout.Rows - Layout.FirstStayRow));

        public override int BlockSize(long runs) =>
            LaneRows.Widest * Math.Min(VectorsInBlock(runs, MostLanes), Math.Max(1, MostVectors / Layout.Rows));

        public override Func<RandomProcess> Compile(int copies)
        {
            var layout = Layout;
            int lanes = LaneRows.Padded(copies);
            if (_path == CodePath.WideLanes)
                return () => new WideLanes.BinomialProcess(this, lanes, layout);
            return () => new Lanes.BinomialProcess(this, lanes, layout);
        }

        public override IEnumerable<string> Warnings(CancellationToken cancellationToken) =>
            FixedNumbers.WarningsFor(Values, Horizon, Step!.Value, cancellationToken);

        private BinomialLayout CreateLayout()
        {
            RequireFewEnoughSteps();
            JumpSystem.RequireWholeMultiples(Values.Model);
            StayQueue.RequireWholeStep(Values, Step!.Value);
            return new BinomialLayout(this);
        }
    }
}
