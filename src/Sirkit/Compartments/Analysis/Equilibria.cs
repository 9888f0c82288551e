using System.Numerics;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;
using Sirkit.Numerics.Ode;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Sirkit.Compartments.Analysis;

/// <summary>A state at rest. A compartment that goes on filling, such as the dead, is NaN. Eigenvalues are null where stays rule them out.</summary>
internal sealed record Equilibrium(double[] Compartments, Complex[]? Eigenvalues)
{
    /// <summary>A zero eigenvalue, as along the line of disease-free states of an SIR model, does not count against it.</summary>
    public bool? IsStable => Eigenvalues?.All(value => value.Real <= 0);
}

/// <summary>Finds equilibria, within the directions in which the state can move at all, so that conserved totals stay as they start.</summary>
internal sealed class Equilibria
{
    private readonly FlowSystem _system;
    private readonly CheckedModel _model;
    private readonly bool _staged;
    private readonly int[] _live;
    private readonly int[] _infected;

    // Null if nothing can move.
    private readonly Matrix? _directions;
    private readonly CancellationToken _cancellationToken;

    /// <param name="system">With time held still. Its imports are switched off here.</param>
    /// <param name="staged">Whether its stays have their true laws.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public Equilibria(FlowSystem system, bool staged, CancellationToken cancellationToken)
    {
        _system = system;
        _model = system.Values.Model;
        _staged = staged;
        _cancellationToken = cancellationToken;
        system.Muted = Imports(system.Values.Compiled);
        bool[] sinks = DiseaseFreeState.Sinks(system.Values.Compiled);
        bool IsLive(int owner) =>
            owner != Flow.Outside && !sinks[owner] && _model.Compartments[owner].Role is not (Role.Walk or Role.Noise);
        _live = [.. Enumerable.Range(0, system.Size).Where(slot => IsLive(system.Owners[slot]))];
        _infected = [.. Enumerable.Range(0, _live.Length).Where(place => _model.IsInfected(system.Owners[_live[place]]))];
        _directions = FindDirections();
    }

    /// <summary>The flows from outside into the infected that do not depend on them.</summary>
    public static int[] Imports(Compilation.CompiledModel compiled) =>
        [
            .. compiled
                .Model.Flows.Index()
                .Where(flow =>
                    flow.Item is { From: Flow.Outside, Kind: FlowKind.Rate }
                    && compiled.Model.AddsCases(flow.Item)
                    && !compiled.NeedsContact(flow.Index)
                )
                .Select(flow => flow.Index),
        ];

    /// <summary>The equilibrium at these compartments, with the people in a stay spread over it as they are at rest.</summary>
    public Equilibrium At(double[] compartments)
    {
        double[] state = _system.Spread(compartments);
        foreach (var exits in _system.Values.Stays.GroupBy(stay => _model.Flows[stay.Flow].From))
        {
            foreach (var (stay, (entrance, _)) in exits.Zip(_system.Entrances[exits.Key]))
            {
                int stages = _staged ? stay.Stages!.Value : 1;
                foreach (int slot in _system.SlotsOf[exits.Key].SkipWhile(slot => slot != entrance).Take(stages))
                    state[slot] = compartments[exits.Key] * stay.Share * stay.Mean / exits.Sum(exit => exit.Share * exit.Mean) / stages;
            }
        }
        return Describe(state);
    }

    /// <summary>
    /// Newton's method from points along a run, and from their averages, which lie inside any cycle. Dividing the equations by the number
    /// infected removes the disease-free root.
    /// </summary>
    public Equilibrium? FindEndemic(double[] diseaseFree)
    {
        double[] state = _system.Spread(InfectedStart(diseaseFree));
        var root = Guesses(state).Select(Solve).FirstOrDefault(found => found is not null);
        return root is null ? null : Describe(Embed(root, state));
    }

    // The model's own start, or if nobody is infected then, the disease-free state with a thousandth of one source infected.
    private double[] InfectedStart(double[] diseaseFree)
    {
        double[] given = _system.Values.Initial();
        var infection = _model.Flows.Find(flow => _model.AddsCases(flow) && flow is { From: not Flow.Outside, To: not Flow.Outside });
        if (infection is null || Outputs.Infected(_model).Any(compartment => given[compartment] > 0))
            return given;
        double[] seeded = [.. diseaseFree];
        seeded[infection.To] = 1e-3 * diseaseFree[infection.From];
        seeded[infection.From] = 0.999 * diseaseFree[infection.From];
        return seeded;
    }

    private double[] Embed(Vector live, double[]? rest = null)
    {
        double[] state = [.. rest ?? new double[_system.Size]];
        foreach (var noise in _model.Noises)
            state[noise.Slot] = 1;
        for (int place = 0; place < _live.Length; place++)
            state[_live[place]] = live[place];
        return state;
    }

    private Vector Live(double[] state) => Vector.Build.Dense(_live.Length, place => state[_live[place]]);

    private double[] Slope(double[] state)
    {
        var slope = new double[_system.Size];
        _system.Derivative(0, state, slope);
        return slope;
    }

    private Matrix Jacobian(double[] state)
    {
        List<(int Row, int Column, double Value)> entries = [];
        _system.Jacobian(0, state, entries);
        var jacobian = Matrix.Build.Dense(_live.Length, _live.Length);
        foreach (var (row, column, value) in entries)
        {
            int i = Array.BinarySearch(_live, row);
            int j = Array.BinarySearch(_live, column);
            if (i >= 0 && j >= 0)
                jacobian[i, j] += value;
        }
        return jacobian;
    }

    // The span of the slopes at random states. Unlike the flows' pattern, it shows a total that is conserved because births match deaths.
    private Matrix? FindDirections()
    {
        var random = new RandomStream(1, 0);
        double scale = Math.Max(1e-6, _system.Values.Initial().Sum(Math.Abs)) / Math.Max(1, _live.Length);
        List<Vector> basis = [];
        int misses = 0;
        while (misses < 8 && basis.Count < _live.Length)
        {
            double[] slope = Slope(Embed(Vector.Build.Dense(_live.Length, _ => scale * random.NextUniform())));
            var fresh = Live(slope);
            for (int pass = 0; pass < 2; pass++)
                fresh = basis.Aggregate(fresh, (rest, known) => rest - known * known.DotProduct(rest));
            if (fresh.L2Norm() > 1e-10 * slope.Max(Math.Abs))
                basis.Add(fresh.Normalize(2));
            else
                misses++;
        }
        return basis.Count == 0 ? null : Matrix.Build.DenseOfColumnVectors(basis);
    }

    private List<Vector> Guesses(double[] start)
    {
        List<Vector> guesses = [Live(start)];
        var held = _system.WithThresholdsHeld();
        var solver = new OdeSolver(held, 1e-6, 1e-12);
        var sum = Vector.Build.Dense(_live.Length);
        try
        {
            void Integrate(double time) => sum += Live(solver.Step.End) * (time - solver.StepStart);
            var process = OdeRun.StartInPresentPhase(held, solver, start, Integrate, _cancellationToken);
            for (double horizon = 1; horizon <= 1e6; horizon *= 10)
            {
                process.AdvanceTo(horizon);
                guesses.AddRange(sum / horizon, Live(solver.Step.End));
            }
        }
        catch (ComputationException)
        {
            // What was reached before the run gave up is still worth starting from.
        }
        return [.. Enumerable.Reverse(guesses)];
    }

    private Vector? Solve(Vector guess)
    {
        double size = guess.L1Norm();
        bool IsPeople(int place) => _model.HoldsPeople(_system.Owners[_live[place]]);
        for (int iteration = 0; iteration < 60 && _directions is not null; iteration++)
        {
            _cancellationToken.ThrowIfCancellationRequested();
            double infected = _infected.Sum(place => guess[place]);
            if (!(infected > 1e-10 * size && guess.L1Norm() < 1e6 * size))
                return null;
            var slope = Live(Slope(Embed(guess)));
            var jacobian = Jacobian(Embed(guess));
            foreach (int place in _infected)
                jacobian.SetColumn(place, jacobian.Column(place) - slope / infected);
            var step =
                _directions
                * (_directions.TransposeThisAndMultiply(jacobian) * _directions).Solve(-_directions.TransposeThisAndMultiply(slope));
            if (!step.ForAll(double.IsFinite))
                return null;

            // No compartment may lose more than nine tenths at once.
            double length = Enumerable
                .Range(0, step.Count)
                .Min(place =>
                    IsPeople(place) && step[place] < 0 && guess[place] > 1e-12 * size ? Math.Min(1, -0.9 * guess[place] / step[place]) : 1
                );
            guess = (guess + step * length).MapIndexed(
                (place, value) => IsPeople(place) ? Math.Max(0, value) : value,
                MathNet.Numerics.LinearAlgebra.Zeros.Include
            );
            if (step.AbsoluteMaximum() < 1e-11 * size && _infected.Sum(place => Math.Abs(step[place])) < 1e-7 * infected)
                return slope.AbsoluteMaximum() < 1e-6 * Slope(Embed(guess)).Max(Math.Abs) ? guess : null;
        }
        return null;
    }

    private Equilibrium Describe(double[] state)
    {
        double[] slope = Slope(state);
        double[] compartments = _system.Gather(state)[.._model.Compartments.Count];
        for (int compartment = 0; compartment < compartments.Length; compartment++)
        {
            if (!_live.Contains(compartment) && slope[compartment] != 0)
                compartments[compartment] = double.NaN;
        }
        if (_directions is null)
            return new Equilibrium(compartments, []);
        var jacobian = Jacobian(state);
        if (!_staged || !jacobian.ForAll(double.IsFinite))
            return new Equilibrium(compartments, null);
        Complex[] values = Numerics.Spectrum.Of(_directions.TransposeThisAndMultiply(jacobian) * _directions);
        double dust = 1e-10 * jacobian.InfinityNorm();
        double Cleaned(double part) => Math.Abs(part) < dust ? 0 : part;
        var cleaned = values.Select(value => new Complex(Cleaned(value.Real), Cleaned(value.Imaginary)));
        return new Equilibrium(
            compartments,
            [.. cleaned.OrderByDescending(value => value.Real).ThenByDescending(value => value.Imaginary)]
        );
    }
}
