using System.Runtime.InteropServices;
using Earshot.Background;
using Earshot.Decoding;
using Earshot.Graph;

namespace Earshot.Confidence.Words;

/// <summary>
/// The forced alignment of a path's phones. The lattice knows when each arc was left, so only the HMM states within
/// one arc remain to be placed.
/// </summary>
internal sealed class PhoneAligner(DecodingGraph graph, AcousticStream stream, BackgroundModel model, int pdfCount)
{
    /// <summary>A shorter silence in a phone is part of it, or shows that it was not said.</summary>
    private const int FewestStalledSteps = 6;

    private readonly byte[] _phonesOfPdfs = model.PhonesOfPdfs(pdfCount);
    private readonly List<LatticeLink> _path = new(64);
    private readonly List<int> _costsQ8 = new(32);

    /// <summary>By step and HMM state: the best path there has just entered it.</summary>
    private readonly List<bool> _entries = new(1024);

    /// <summary>Gives a candidate the words, phones and parts of the path that ends in a link.</summary>
    public void Align(Lattice lattice, int last, Candidate candidate)
    {
        lattice.TraceBack(last, _path);
        lattice.Spell(_path, candidate.Words);
        (List<AlignedPhone> phones, List<PhrasePart> parts) = (candidate.Phones, candidate.Parts);
        phones.Clear();
        parts.Clear();
        (candidate.GraphCostQ8, int position, int firstPhone) = (0, 0, 0);
        foreach (LatticeLink link in _path)
        {
            if (phones is [.., { EndStep: int end }] && end < link.FirstFrame)
            {
                var silence = new HmmState((ushort)model.SilencePdf, 0, 0);
                parts.Add(new PhrasePart(position, IsPause: true, firstPhone++, 1));
                phones.Add(Measure(silence, end, link.FirstFrame));
            }

            AlignArc(link, phones);
            candidate.GraphCostQ8 += graph.Arcs[link.Arc].CostQ8;
            if (graph.Arcs[link.Arc].Word >= 0)
            {
                parts.Add(new PhrasePart(position++, IsPause: false, firstPhone, phones.Count - firstPhone));
                firstPhone = phones.Count;
            }
        }
    }

    private void AlignArc(LatticeLink link, List<AlignedPhone> phones)
    {
        ReadOnlySpan<HmmState> states =
            graph.HmmStates.AsSpan(graph.FirstHmmStateOf(link.Arc), graph.Arcs[link.Arc].HmmStateCount);
        int stepCount = link.LastFrame - link.FirstFrame + 1, firstPhone = phones.Count;
        CollectionsMarshal.SetCount(_costsQ8, states.Length);
        CollectionsMarshal.SetCount(_entries, stepCount * states.Length);
        Span<int> costsQ8 = CollectionsMarshal.AsSpan(_costsQ8);
        for (int time = 0; time < stepCount; time++)
        {
            // Only those states are visited that leave each of the others a step.
            int step = link.FirstFrame + time;
            for (int i = Math.Min(time, states.Length - 1); i >= Math.Max(states.Length - stepCount + time, 0); i--)
            {
                int stayQ8 = i < time ? costsQ8[i] + stream.CostQ8(step, states[i].Pdf) : Token.Infinity;
                int enterQ8 = i > 0 || time == 0
                    ? (i > 0 ? costsQ8[i - 1] : 0) + stream.CostQ8(step, states[i].EntryPdf)
                    : Token.Infinity;
                (costsQ8[i], _entries[time * states.Length + i]) = (Math.Min(stayQ8, enterQ8), enterQ8 < stayQ8);
            }
        }

        for (int i = states.Length - 1, time = stepCount - 1, end = stepCount; i >= 0; time--)
        {
            if (_entries[time * states.Length + i])
            {
                phones.Add(Measure(states[i--], link.FirstFrame + time, link.FirstFrame + end));
                end = time;
            }
        }

        phones.Reverse(firstPhone, states.Length);
    }

    private AlignedPhone Measure(HmmState state, int firstStep, int endStep)
    {
        (int phone, int silentSteps, int sumQ8, int worstQ8) = (_phonesOfPdfs[state.Pdf], 0, 0, int.MinValue);
        for (int step = firstStep + 1; step < endStep; step++)
        {
            silentSteps += stream[step].SilentSteps > 0 ? 1 : 0;
        }

        var aligned = new AlignedPhone(phone, firstStep, endStep, 0, 0)
        {
            StalledSteps = phone > 0 && silentSteps >= FewestStalledSteps ? silentSteps : 0,
        };
        for (int step = firstStep; step < endStep; step++)
        {
            if (!aligned.IsStalledIn(step, stream[step]))
            {
                int ownQ8 =
                    stream.CostQ8(step, step == firstStep ? state.EntryPdf : state.Pdf) - stream[step].LoopCostQ8;
                (sumQ8, worstQ8) = (sumQ8 + ownQ8, Math.Max(worstQ8, ownQ8));
            }
        }

        return aligned with { MisfitQ8 = sumQ8, WorstMisfitQ8 = worstQ8 };
    }
}
