using Earshot.Tools.Hmm;

namespace Earshot.Tools.Scorers;

/// <summary>Speech without a transcript, whose frames have been labelled with states beyond the words'.</summary>
internal sealed record LabelledSpeech(Observations Utterance, int[] States);

/// <summary>The utterances that one stream's densities are trained on, under the one <see cref="BaumWelch"/>.</summary>
/// <param name="Width">The features of an observation.</param>
internal sealed record TrainingData(
    BaumWelch Hmms, Observations[] Utterances, int Width, FrontEnd FrontEnd, IProgressDisplay Progress)
{
    /// <summary>
    /// In a master's units. A narrower Gaussian's precision does not fit the device's integers, and would fit only the
    /// flat frames of digital silence.
    /// </summary>
    public const float LowestDeviation = 0.26f;

    /// <summary>A Gaussian is split only while each half keeps about this many frames.</summary>
    private const int FramesPerGaussian = 20;

    /// <summary>A later stream keeps the first one's alignments, so that their states mean the same moments.</summary>
    public bool KeepsAlignments { get; init; }

    /// <summary>More speech, for the parts that all states share.</summary>
    public LabelledSpeech[] Sentences { get; init; } = [];

    public int StateCount => Hmms.Topology.StateCount;

    /// <summary>Each frame of the utterances, with its aligned state.</summary>
    public IEnumerable<(Observations Utterance, int Frame, int State)> AlignedFrames =>
        Utterances.Zip(Hmms.Alignments, (own, states) => new LabelledSpeech(own, states))
            .Concat(Sentences)
            .SelectMany(own => own.States.Select((state, frame) => (own.Utterance, frame, state)));

    /// <summary>The Gaussians that a state gets, if it has the frames for them.</summary>
    public int SizeOf(int state, int wordSize, int pauseSize) => state >= StateCount ? 1 : Math.Clamp(
        Hmms.Occupancies[state] / FramesPerGaussian, 1, state == Topology.PauseState ? pauseSize : wordSize);

    /// <summary>Rounds of EM. The last one also realigns the utterances.</summary>
    public T Iterate<T>(T model, int roundCount, Func<T, bool, T> reestimate)
    {
        for (int round = 1; round <= roundCount; round++)
        {
            model = reestimate(model, round == roundCount);
            Progress.Step();
        }

        return model;
    }

    /// <summary>One E-step. It returns the shards, whose sums are to be added up.</summary>
    public T[] Accumulate<T>(Func<T> create, bool realigns)
        where T : IAccumulator, IDensityScorer
    {
        T[] shards = Shards.Create(create);
        Hmms.Accumulate(shards, (own, i) => own.Load(Utterances[i]), realigns && !KeepsAlignments);
        Shards.Run(shards, Sentences.Length, (own, i) =>
        {
            own.Load(Sentences[i].Utterance);
            BaumWelch.AddAligned(own, Sentences[i].States);
        });
        return shards;
    }
}
