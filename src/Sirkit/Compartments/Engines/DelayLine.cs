using Sirkit.Laws;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// Those in one compartment whose stays have fixed lengths. They leave as they came, a delay later, less any that rates and campaigns took
/// meanwhile. The line keeps the curve of the entrants in each of the solver's steps, and the cohorts who came at one instant.
/// </summary>
internal sealed class DelayLine
{
    private readonly Exit[] _exits;
    private readonly List<Piece> _pieces = [];
    private readonly List<Cohort> _cohorts = [];

    // The times at which the rate of entry jumped.
    private readonly List<double> _jumps = [];
    private double _lastInflow;

    // Those put in at the present instant.
    private double _newcomers;

    /// <param name="compartment">Whose people it holds.</param>
    /// <param name="slot">Of those people.</param>
    /// <param name="enteredSlot">Of those among them who have entered during the present step.</param>
    /// <param name="keptSlot">Of the share that the competing rates have spared during the present step.</param>
    /// <param name="exits">With shares that add up to 1.</param>
    public DelayLine(int compartment, int slot, int enteredSlot, int keptSlot, IEnumerable<(int Flow, Delay Delay)> exits)
    {
        Compartment = compartment;
        Slot = slot;
        EnteredSlot = enteredSlot;
        KeptSlot = keptSlot;
        _exits = [.. exits.OrderBy(exit => exit.Delay.Length).Select(exit => new Exit(exit.Flow, exit.Delay.Share, exit.Delay.Length))];
    }

    public int Compartment { get; }

    public int Slot { get; }

    public int EnteredSlot { get; }

    public int KeptSlot { get; }

    /// <summary>No step may be longer, since it would need entrants that are not yet known.</summary>
    public double ShortestDelay => _exits[0].Length;

    /// <summary>Notes people who have been put into the slot.</summary>
    public void Receive(double people) => _newcomers += people;

    /// <summary>Notes that only a share of the people is left, at every point of their stays.</summary>
    public void Keep(double share)
    {
        if (share == 1)
            return;
        _newcomers *= share;
        _pieces.ForEach(piece => piece.Weight *= share);
        _cohorts.ForEach(cohort => cohort.People *= share);
    }

    /// <summary>Makes a cohort of the newcomers, before the solver starts afresh.</summary>
    public void Admit(double time)
    {
        if (_newcomers > 0)
            _cohorts.Add(new Cohort(time) { People = _newcomers });
        _newcomers = 0;
    }

    /// <summary>Notes the slope from which the solver has started afresh.</summary>
    public void NoteStart(double time, double[] slope)
    {
        double inflow = slope[EnteredSlot];
        if (Math.Abs(inflow - _lastInflow) > 1e-7 * Math.Abs(inflow))
            _jumps.Add(time);
        _lastInflow = inflow;
    }

    /// <summary>When next a cohort leaves, or the rate of leaving jumps. Infinite if never.</summary>
    public double NextBreak()
    {
        double next = double.PositiveInfinity;
        foreach (var exit in _exits)
        {
            if (exit.NextCohort < _cohorts.Count)
                next = Math.Min(next, _cohorts[exit.NextCohort].Time + exit.Length);
            if (exit.NextJump < _jumps.Count)
                next = Math.Min(next, _jumps[exit.NextJump] + exit.Length);
        }
        return next;
    }

    /// <summary>Passes the breaks up to a time, and lists the cohorts that leave at it.</summary>
    public List<(int Flow, double People)> Release(double time)
    {
        List<(int, double)> leaving = [];
        foreach (var exit in _exits)
        {
            double entry = time - exit.Length + Blur(time);
            while (exit.NextCohort < _cohorts.Count && _cohorts[exit.NextCohort].Time <= entry)
                leaving.Add((exit.Flow, exit.Share * _cohorts[exit.NextCohort++].People));
            while (exit.NextJump < _jumps.Count && _jumps[exit.NextJump] <= entry)
                exit.NextJump++;
        }
        return leaving;
    }

    /// <summary>Adds each exit's rate to its flow's, at a time within the present step, and returns their sum.</summary>
    public double AddExitRates(double time, double[] state, Span<double> rates)
    {
        double sum = 0;
        foreach (var exit in _exits)
        {
            double rate = exit.Share * Math.Max(0, state[KeptSlot] * InflowFor(exit, time));
            rates[exit.Flow] += rate;
            sum += rate;
        }
        return sum;
    }

    /// <summary>Adds a step to the history, and readies its end for the next one.</summary>
    public void Record(OdeStep step, double from, double to)
    {
        var kept = step.Curve(KeptSlot);
        if (to > from)
            _pieces.Add(new Piece(from, to, step.Curve(EnteredSlot), kept));
        Keep(kept.At(1) > 1e-12 ? kept.At(1) : 0);
        foreach (var exit in _exits)
        {
            double entry = to - exit.Length + Blur(to);
            exit.HasBegun = _pieces.Count > 0 && (exit.HasBegun || _pieces[0].From <= entry);
            while (exit.Piece + 1 < _pieces.Count && _pieces[exit.Piece].To <= entry)
                exit.Piece++;
        }
        Forget();
        Recount(to, step.End);
    }

    /// <summary>Notes the slope at the end of a step, once that is ready for the next.</summary>
    public void NoteEnd(double[] slope) => _lastInflow = slope[EnteredSlot];

    /// <summary>Counts the people afresh from the history, so that the solver's errors leave no remnant that never leaves.</summary>
    public void Recount(double time, double[] state)
    {
        double people = _newcomers;
        double later = 0;
        int piece = _pieces.Count - 1;
        int cohort = _cohorts.Count - 1;
        foreach (var exit in _exits)
        {
            while (piece > exit.Piece)
                later += _pieces[piece--].Since(double.NegativeInfinity);
            while (cohort >= exit.NextCohort)
                later += _cohorts[cohort--].People;
            people += exit.Share * (later + (piece < 0 ? 0 : _pieces[piece].Since(time - exit.Length)));
        }
        state[Slot] = Math.Max(0, people);
        state[EnteredSlot] = 0;
        state[KeptSlot] = 1;
    }

    // Times that are this close differ only by rounding.
    private static double Blur(double time) => 2e-12 * time;

    // At the end of a piece it is that piece's, since a step ends wherever the next one's differs.
    private double InflowFor(Exit exit, double time)
    {
        double entry = time - exit.Length;
        if (_pieces.Count == 0 || (!exit.HasBegun && entry <= _pieces[0].From + Blur(time)))
            return 0;
        int piece = exit.Piece;
        while (piece + 1 < _pieces.Count && _pieces[piece].To < entry - Blur(time))
            piece++;
        return _pieces[piece].InflowAt(entry);
    }

    private void Forget()
    {
        var slowest = _exits[^1];
        int pieces = slowest.Piece;
        int cohorts = slowest.NextCohort;
        int jumps = slowest.NextJump;
        _pieces.RemoveRange(0, pieces);
        _cohorts.RemoveRange(0, cohorts);
        _jumps.RemoveRange(0, jumps);
        foreach (var exit in _exits)
        {
            exit.Piece -= pieces;
            exit.NextCohort -= cohorts;
            exit.NextJump -= jumps;
        }
    }

    /// <summary>One length of stay, and how far through the history those who now leave by it are.</summary>
    private sealed record Exit(int Flow, double Share, double Length)
    {
        public bool HasBegun { get; set; }

        public int Piece { get; set; }

        public int NextCohort { get; set; }

        public int NextJump { get; set; }
    }

    private sealed record Cohort(double Time)
    {
        public double People { get; set; }
    }

    /// <summary>One step. Entered over kept is the entrants, as the number at the step's start that would have left as many.</summary>
    private sealed record Piece(double From, double To, Quartic Entered, Quartic Kept)
    {
        /// <summary>The share spared since the step's start.</summary>
        public double Weight { get; set; } = 1;

        /// <summary>The rate of entry at a time, of those who are still there.</summary>
        public double InflowAt(double time)
        {
            if (Weight == 0)
                return 0;
            double share = ShareAt(time);
            double kept = Kept.At(share);
            double rise = Entered.SlopeAt(share) - Entered.At(share) * Kept.SlopeAt(share) / kept;
            return Weight * rise / (kept * (To - From));
        }

        /// <summary>Those who entered after a time, and are still there.</summary>
        public double Since(double time)
        {
            if (Weight == 0)
                return 0;
            double share = ShareAt(time);
            return Weight * (Entered.At(1) / Kept.At(1) - Entered.At(share) / Kept.At(share));
        }

        private double ShareAt(double time) => Math.Clamp((time - From) / (To - From), 0, 1);
    }
}
