using System.Numerics.Tensors;
using Earshot.Tools.Hmm;
using Earshot.Tools.Neural;

namespace Earshot.Tools.Training;

/// <summary>The estimation of prototypes from embeddings: those of words' states, and those of any speech.</summary>
internal static class PrototypeEstimation
{
    private const int Iterations = 4;

    /// <summary>With fewer steps for each, a filler is one take's sound, and rejects little else.</summary>
    private const int StepsPerFiller = 6;

    /// <summary>Each costs the device as much as a state of a word.</summary>
    private const int MostFillers = 400;

    /// <summary>
    /// The share of a word's lead over the others that is taken off it. All of it would trust a few takes too far.
    /// </summary>
    private const double NormalizedShare = 0.6;

    /// <summary>
    /// In log odds. One mean fits no silence well, so with less a word's first and last states take in the silence
    /// beside it, and words compete on that. More cuts off their faint sounds.
    /// </summary>
    private const float PauseBias = 2;

    /// <summary>A flat start and Baum-Welch. The pause stays the language's silence.</summary>
    public static FloatLinear Words(EmbeddedTake[] takes, Topology topology, EmbeddingSpace space)
    {
        FloatLinear Prototypes(MeanEmbeddings sums)
        {
            FloatLinear own = space.Prototypes([.. space.Silence, .. sums.Means().AsSpan(space.Width)]);
            return new(own.Weights, [own.Biases[0] + PauseBias, .. own.Biases.AsSpan(1)]);
        }

        var flat = new MeanEmbeddings(topology.StateCount, space.Width);
        Array.ForEach(takes, take => AddEvenly(take, topology, flat, space.Width));
        FloatLinear states = Prototypes(flat);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            var sums = new MeanEmbeddings(topology.StateCount, space.Width);
            foreach ((EmbeddedTake take, Posteriors? alignment) in takes.Zip(Align(takes, topology, states)))
            {
                Add(take, alignment, topology, sums, space.Width);
            }

            states = Prototypes(sums);
        }

        return Normalize(states, takes, topology, space.Prototypes(space.Sounds));
    }

    /// <summary>Spherical k-means over the steps that are no silence. Returns the means, one after another.</summary>
    public static float[] Fillers(IEnumerable<EmbeddedTake> takes, EmbeddingSpace space, Random random)
    {
        FloatLinear sounds = space.Prototypes(space.Sounds);
        static int Nearest(FloatLinear prototypes, float[] step) =>
            TensorPrimitives.IndexOfMax<float>(prototypes.Forward(step));

        float[][] steps =
            [.. takes.SelectMany(take => take.Values.Chunk(space.Width)).Where(step => Nearest(sounds, step) > 0)];
        random.Shuffle(steps);
        int count = Math.Min(steps.Length / StepsPerFiller, MostFillers);
        float[] means = [.. steps.Take(count).SelectMany(step => step)];
        for (int iteration = 0; iteration < Iterations && count > 0; iteration++)
        {
            (FloatLinear prototypes, var sums) = (space.Prototypes(means), new MeanEmbeddings(count, space.Width));
            Array.ForEach(steps, step => sums.Add(Nearest(prototypes, step), step));
            means = sums.Means();
        }

        return means;
    }

    private static Posteriors?[] Align(EmbeddedTake[] takes, Topology topology, FloatLinear states) =>
        Shards.Map(takes, () => new ForwardBackward(0.01), (search, take) => search.Run(
            new WeightedGraph(topology.NumeratorGraph(take.Words, forwardProbabilities: null)),
            take.Values.Length / states.InputCount,
            NetworkMmi.Emissions(states.Forward(take.Values), topology.StateCount, scale: 1)));

    /// <summary>
    /// Score normalisation: a bias for each word, which evens out the margins of its own takes over the best fillers. A
    /// word that is faint, or that the fillers fit well, would else be rejected at a threshold that suits the rest.
    /// </summary>
    private static FloatLinear Normalize(
        FloatLinear states, EmbeddedTake[] takes, Topology topology, FloatLinear fillers)
    {
        (double[] margins, double[] occupancies) = (new double[topology.StateCount], new double[topology.StateCount]);
        foreach ((EmbeddedTake take, Posteriors? alignment) in takes.Zip(Align(takes, topology, states)))
        {
            float[] scores = states.Forward(take.Values);
            float[] best = [.. fillers.Forward(take.Values).Chunk(fillers.OutputCount).Select(step => step.Max())];
            foreach ((int step, Dictionary<int, float> posteriors) in alignment?.Frames.Index() ?? [])
            {
                foreach ((int state, float posterior) in posteriors)
                {
                    margins[state] += posterior * (scores[step * topology.StateCount + state] - best[step]);
                    occupancies[state] += posterior;
                }
            }
        }

        double MarginOf(IEnumerable<int> own) => own.Sum(i => margins[i]) / own.Sum(i => occupancies[i]);

        IEnumerable<int>[] words = [.. Enumerable.Range(0, topology.Words.Length).Select(topology.StatesOf)];
        (double usual, float[] biases) = (MarginOf(words.SelectMany(word => word)), [.. states.Biases]);
        foreach (IEnumerable<int> word in words.Where(word => word.Any(state => occupancies[state] > 0)))
        {
            Span<float> own = biases.AsSpan(word.First(), word.Count());
            TensorPrimitives.Add(own, (float)(NormalizedShare * (usual - MarginOf(word))), own);
        }

        return new FloatLinear(states.Weights, biases);
    }

    /// <summary>A take that is too short for its states has no alignment, and is shared out among them.</summary>
    private static void Add(EmbeddedTake take, Posteriors? alignment, Topology topology, MeanEmbeddings sums, int width)
    {
        if (alignment is null)
        {
            AddEvenly(take, topology, sums, width);
            return;
        }

        foreach ((int step, Dictionary<int, float> posteriors) in alignment.Frames.Index())
        {
            foreach ((int state, float posterior) in posteriors)
            {
                sums.Add(state, take.Values.AsSpan(step * width), posterior);
            }
        }
    }

    /// <summary>Every state gets a step, even where they are more than the steps.</summary>
    private static void AddEvenly(EmbeddedTake take, Topology topology, MeanEmbeddings sums, int width)
    {
        int[] states = [.. take.Words.SelectMany(topology.StatesOf)];
        (int first, int length) = take.Speech.GetOffsetAndLength(take.Values.Length / width);
        for (int i = 0, count = Math.Max(length, states.Length); i < count; i++)
        {
            sums.Add(states[i * states.Length / count], take.Values.AsSpan((first + i * length / count) * width));
        }
    }
}
