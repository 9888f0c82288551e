using System.Runtime.CompilerServices;
using Sirkit.Networks.Simulation;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>Something that is due: a person's exit, their attempt to infect a contact, or a review of the contacts' rates.</summary>
/// <param name="Person">Whose it is.</param>
/// <param name="Target">Of an attempt, or one of the constants.</param>
/// <param name="Way">An attempt's route, or an exit's flow.</param>
/// <param name="Stamp">The person's when an attempt was drawn. It is void once theirs has changed.</param>
internal readonly record struct Due(int Person, int Target, int Way, int Stamp = 0)
{
    public const int Exit = -1;
    public const int Review = -2;

    /// <summary>A person's timed contacts of one time are over, so their next attempts can be drawn.</summary>
    public const int Resume = -3;
}

/// <summary>
/// What is due, earliest first. The queue's clock cannot go back, so whatever is added before an event that has already been looked at
/// waits in a heap beside it.
/// </summary>
internal sealed class Agenda
{
    private readonly EventQueue<Due> _queue = new();
    private readonly PriorityQueue<Due, double> _early = new();
    private Due _front;
    private double _frontTime;
    private bool _hasFront;

    public double NextTime
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            _hasFront = _hasFront || _queue.TryTake(out _frontTime, out _front);
            if (_early.TryPeek(out _, out double early))
                return early;
            return _hasFront ? _frontTime : double.PositiveInfinity;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double time, Due due)
    {
        if (time < _queue.Now)
            _early.Enqueue(due, time);
        else
            _queue.Add(time, due);
    }

    /// <summary>What is due at the <see cref="NextTime"/>, which must just have been read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Due Take()
    {
        if (_early.Count > 0)
            return _early.Dequeue();
        _hasFront = false;
        return _front;
    }

    /// <summary>What will most likely be taken next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Due Upcoming()
    {
        _hasFront = _hasFront || _queue.TryTake(out _frontTime, out _front);
        return _front;
    }

    public void Clear()
    {
        _queue.Clear();
        _early.Clear();
        _hasFront = false;
    }

    public void CopyFrom(Agenda other)
    {
        _queue.CopyFrom(other._queue);
        _early.Clear();
        _early.EnqueueRange(other._early.UnorderedItems);
        _front = other._front;
        _frontTime = other._frontTime;
        _hasFront = other._hasFront;
    }
}
