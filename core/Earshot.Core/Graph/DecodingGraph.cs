using System.Runtime.CompilerServices;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Graph;

/// <summary>
/// An arc of a <see cref="DecodingGraph"/>: a left-to-right HMM for a word, a part of one, or a pause.
/// </summary>
/// <param name="Word">The index of the word that it finishes, or <see cref="Pause"/>, or <see cref="Part"/>.</param>
/// <param name="HmmStateCount">The length of its HMM. HMM states are numbered in the order of the arcs.</param>
/// <param name="CostQ8">The cost of entering it.</param>
internal readonly record struct Arc(int From, int To, int Word, int HmmStateCount, int CostQ8)
{
    /// <summary>Silence. It returns to its own graph state, which lies between words.</summary>
    public const int Pause = -1;

    /// <summary>The word goes on in another arc, so words that start alike can share this one.</summary>
    public const int Part = -2;
}

/// <summary>An emitting state: the acoustic model's state that scores it, and its two transitions' costs.</summary>
/// <param name="EntryPdf">It scores the frame in which a path enters, in place of <paramref name="Pdf"/>.</param>
internal readonly record struct HmmState(ushort Pdf, ushort SelfLoopCostQ8, ushort ForwardCostQ8, ushort EntryPdf)
{
    /// <summary>A state with one pdf for all its frames.</summary>
    public HmmState(ushort Pdf, ushort SelfLoopCostQ8, ushort ForwardCostQ8)
        : this(Pdf, SelfLoopCostQ8, ForwardCostQ8, Pdf)
    {
    }
}

/// <summary>
/// The decoding graph: what may be said is any path from its first state, the start, to its last, the final state. Only
/// pauses lead to the start, and no <see cref="Arc.Part"/> leads to the final state.
/// </summary>
internal sealed class DecodingGraph
{
    public const int MaxStates = 1 << 20;
    public const int MaxHmmStates = 1 << 21;

    private readonly int[] _firstHmmStates;

    /// <summary>The arcs' indices, in the order of the states that they leave.</summary>
    private readonly int[] _exits;

    private readonly int[] _firstExits;

    public DecodingGraph(int graphStateCount, Arc[] arcs, HmmState[] hmmStates)
    {
        Require.Within(hmmStates.Length, 1, MaxHmmStates, "number of HMM states");
        Require.Within(graphStateCount, 1, Math.Min(MaxStates, 2 * arcs.Length), "number of graph states");
        _firstHmmStates = new int[arcs.Length + 1];
        _firstExits = new int[graphStateCount + 1];
        for (int i = 0; i < arcs.Length; i++)
        {
            Arc arc = arcs[i];
            Require.Within(arc.From, 0, graphStateCount - 1, "arc");
            Require.Within(arc.To, 0, graphStateCount - 1, "arc");
            Require.That(
                arc.Word == Arc.Pause ? arc.From == arc.To : arc.Word >= Arc.Part && arc.To > 0, "arc");
            Require.That(arc.Word != Arc.Part || arc.To < graphStateCount - 1, "arc");
            Require.Within(arc.HmmStateCount, 1, hmmStates.Length - _firstHmmStates[i], "arc");
            Require.Within(arc.CostQ8, 0, ushort.MaxValue, "arc cost");
            _firstHmmStates[i + 1] = _firstHmmStates[i] + arc.HmmStateCount;
            _firstExits[arc.From]++;
        }

        Require.That(_firstHmmStates[^1] == hmmStates.Length, "number of HMM states");
        for (int graphState = 0; graphState < graphStateCount; graphState++)
        {
            _firstExits[graphState + 1] += _firstExits[graphState];
        }

        _exits = new int[arcs.Length];
        for (int i = arcs.Length - 1; i >= 0; i--)
        {
            _exits[--_firstExits[arcs[i].From]] = i;
        }

        StateCount = graphStateCount;
        Arcs = arcs;
        HmmStates = hmmStates;
    }

    private DecodingGraph(DecodingGraph other, HmmState[] hmmStates) =>
        (_firstHmmStates, _exits, _firstExits, StateCount, Arcs, HmmStates) =
        (other._firstHmmStates, other._exits, other._firstExits, other.StateCount, other.Arcs, hmmStates);

    public int StateCount { get; }

    public Arc[] Arcs { get; }

    public HmmState[] HmmStates { get; }

    /// <summary>The fewest frames from each state to the final one. Two threads that race make the same.</summary>
    public int[] FramesToEnd => field ??= Distances.FramesToEnd(this);

    public static DecodingGraph Read(FieldReader fields, int version) =>
        new(fields.Int(), fields.Array<Arc>(), version > 1 ? fields.Array<HmmState>() : ReadVersion1(fields));

    public void Write(SectionWriter file)
    {
        file.Int(StateCount);
        file.Array(Arcs);
        if (file.Version > 1)
        {
            file.Array(HmmStates);
        }
        else
        {
            file.Array(
                Array.ConvertAll(HmmStates, own => new Version1(own.Pdf, own.SelfLoopCostQ8, own.ForwardCostQ8)));
        }
    }

    /// <summary>The same arcs, with as many other HMM states.</summary>
    public DecodingGraph With(HmmState[] hmmStates) => new(this, hmmStates);

    /// <summary>An acoustic model with this many states has every pdf that the graph names.</summary>
    public bool Suits(int pdfCount) =>
        Array.TrueForAll(HmmStates, state => state.Pdf < pdfCount && state.EntryPdf < pdfCount);

    public int FirstHmmStateOf(int arc) => _firstHmmStates.At(arc);

    public HmmState[] HmmStatesOf(int arc) => HmmStates[_firstHmmStates[arc].._firstHmmStates[arc + 1]];

    /// <summary>The indices of the arcs that leave a state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> ArcsFrom(int graphState) =>
        _exits.AsSpan(_firstExits[graphState], _firstExits[graphState + 1] - _firstExits[graphState]);

    private static HmmState[] ReadVersion1(FieldReader fields)
    {
        ReadOnlySpan<Version1> stored = fields.Span<Version1>();
        var states = new HmmState[stored.Length];
        for (int i = 0; i < states.Length; i++)
        {
            states[i] = new HmmState(stored[i].Pdf, stored[i].SelfLoopCostQ8, stored[i].ForwardCostQ8);
        }

        return states;
    }

    /// <summary>An <see cref="HmmState"/> in a file of version 1, which has no entry pdfs.</summary>
    private readonly record struct Version1(ushort Pdf, ushort SelfLoopCostQ8, ushort ForwardCostQ8);
}
