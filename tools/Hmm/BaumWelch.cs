namespace Earshot.Tools.Hmm;

/// <summary>
/// The E-step of embedded training, for any output distributions: state posteriors by forward-backward over each
/// transcript. It keeps the alignments and the transition probabilities, and begins with a flat start.
/// </summary>
internal sealed class BaumWelch
{
    /// <summary>Softens the alignments, so that an early mistake can still be undone.</summary>
    private const double AlignmentScale = 0.3;

    /// <summary>
    /// In scaled nats from a frame's aligned state. No state lies further off, so a forced path cannot underflow.
    /// </summary>
    private const double EmissionRange = 25;

    private const float NegligiblePosterior = 0.01f;

    private readonly Transcript[] _transcripts;

    public BaumWelch(Topology topology, Transcript[] transcripts)
    {
        (Topology, _transcripts) = (topology, transcripts);
        Alignments = Array.ConvertAll(transcripts, SpreadEvenly);
        CountFrames();
    }

    public Topology Topology { get; }

    /// <summary>The likeliest state in each frame of each utterance.</summary>
    public int[][] Alignments { get; }

    /// <summary>The frames aligned to each state, plus one.</summary>
    public int[] Occupancies { get; private set; } = [];

    /// <summary>For each state, the probability of moving on after a frame.</summary>
    public float[] ForwardProbabilities { get; private set; } = [];

    /// <summary>Gives every frame of an alignment to its state alone. One that has no state, −1, is left out.</summary>
    public static void AddAligned(IAccumulator accumulator, int[] alignment)
    {
        for (int frame = 0; frame < alignment.Length; frame++)
        {
            if (alignment[frame] >= 0)
            {
                accumulator.Add(frame, alignment[frame], 1);
            }
        }
    }

    /// <summary>One pass over the utterances.</summary>
    /// <param name="load">Turns a shard's accumulator to an utterance.</param>
    /// <param name="realigns">If not, the alignments stand, which is much faster.</param>
    public void Accumulate<T>(T[] shards, Action<T, int> load, bool realigns)
        where T : IAccumulator
    {
        (T Sums, ForwardBackward Search)[] workers = Array.ConvertAll(shards, own => (own, new ForwardBackward()));
        Shards.Run(workers, _transcripts.Length, (worker, i) =>
        {
            load(worker.Sums, i);
            if (realigns)
            {
                AddAndRealign(worker.Sums, worker.Search, _transcripts[i], Alignments[i]);
            }
            else
            {
                AddAligned(worker.Sums, Alignments[i]);
            }
        });
        CountFrames();
    }

    /// <summary>The flat start: the words' states share the loud part of the clip equally.</summary>
    private int[] SpreadEvenly(Transcript transcript)
    {
        int[] states = [.. transcript.Words.SelectMany(Topology.StatesOf)];
        int[] alignment = new int[transcript.FrameCount];
        (int start, int end) = (transcript.Speech.Start.Value, Math.Min(transcript.Speech.End.Value, alignment.Length));
        for (int frame = start; frame < end; frame++)
        {
            alignment[frame] = states[(frame - start) * states.Length / (end - start)];
        }

        return alignment;
    }

    private void AddAndRealign(IAccumulator sums, ForwardBackward search, Transcript transcript, int[] alignment)
    {
        (int Frame, double LogLikelihood) aligned = (-1, 0);
        double Emit(int frame, int state)
        {
            aligned = frame == aligned.Frame ? aligned : (frame, sums.LogLikelihood(frame, alignment[frame]));
            double lead = state == alignment[frame] ? 0 : sums.LogLikelihood(frame, state) - aligned.LogLikelihood;
            return Math.Exp(Math.Clamp(AlignmentScale * lead, -EmissionRange, EmissionRange));
        }

        var graph = new WeightedGraph(Topology.NumeratorGraph(transcript.Words, ForwardProbabilities));
        Posteriors? all = search.Run(graph, alignment.Length, transcript.Confine(Emit));
        foreach ((int frame, Dictionary<int, float> posteriors) in (all?.Frames ?? []).Index())
        {
            alignment[frame] = posteriors.MaxBy(own => own.Value).Key;
            foreach ((int state, float posterior) in posteriors)
            {
                if (posterior > NegligiblePosterior)
                {
                    sums.Add(frame, state, posterior);
                }
            }
        }
    }

    private void CountFrames()
    {
        Occupancies = [.. Enumerable.Repeat(1, Topology.StateCount)];
        foreach (int state in Alignments.SelectMany(alignment => alignment))
        {
            Occupancies[state]++;
        }

        // A path leaves each state of a word once for each time that the word is said.
        int[] visits = new int[Topology.StateCount];
        foreach (int state in _transcripts.SelectMany(transcript => transcript.Words).SelectMany(Topology.StatesOf))
        {
            visits[state]++;
        }

        ForwardProbabilities =
            [.. visits.Zip(Occupancies, (left, frames) => Math.Clamp((float)left / frames, 0.05f, 0.8f))];
    }
}
