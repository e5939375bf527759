using Earshot.Acoustics;
using Earshot.Acoustics.Observations;
using Earshot.Acoustics.Streams;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.ModelFiles;
using Earshot.Serialization;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Nnet;
using Earshot.Tools.Scorers;

namespace Earshot.Tools.Masters;

/// <summary>One stream of a <see cref="StreamMaster"/>. Its features are the device's own integers already.</summary>
internal sealed record DensityStream(FeatureSet Features, IDensities Densities, int WeightQ8);

/// <summary>The master of the papers' scorers: one or more streams, each with its features and its densities.</summary>
/// <param name="Method">The compensation that they were trained with.</param>
internal sealed record StreamMaster(
    CompensationSettings Compensation,
    Mixtures Prior,
    Topology Topology,
    CompensationMethod Method,
    DensityStream[] Streams,
    float[] ForwardProbabilities,
    float AcousticScale,
    FloatNetwork Verifier,
    float RescoringWeight,
    float[] ConfidenceWeights)
    : UtteranceMaster(
        Compensation, Prior, Topology, ForwardProbabilities, AcousticScale, Verifier, RescoringWeight,
        ConfidenceWeights)
{
    public override string Size => $"{Streams.Sum(stream => stream.Densities.ParameterCount)} parameters";

    public static (CompensationMethod, DensityStream[]) ReadDensities(FieldReader fields)
    {
        CompensationMethod method = FrontEndSections.ReadCompensation(fields);
        int count = fields.Count(MultiStreamModel.MaxStreams, "number of streams");
        return (method, [.. Enumerable.Range(0, count).Select(_ => ReadStream(fields))]);
    }

    public override void WriteDensities(SectionWriter file)
    {
        file.Ints((int)Method, Streams.Length);
        foreach (DensityStream stream in Streams)
        {
            file.Int(stream.WeightQ8);
            file.Section(stream.Densities.Tag, () =>
            {
                stream.Features.Write(file);
                stream.Densities.Write(file);
            });
        }
    }

    public IAcousticModel Quantize(int bits, Rounder rounder)
    {
        WeightedStream[] streams = Array.ConvertAll(
            Streams, own => new WeightedStream(own.Densities.Quantize(own.Features, bits, rounder), own.WeightQ8));
        return streams is [{ WeightQ8: Fixed.OneQ8 } only] ? only.Model : new MultiStreamModel(streams);
    }

    /// <summary>One that scores in floating point, to measure what quantising loses.</summary>
    public IAcousticScorer CreateScorer(FrontEnd frontEnd) => new MultiStreamScorer(
        Array.ConvertAll<DensityStream, IAcousticScorer>(
            Streams, own => new FloatScorer(own.Features, own.Densities.CreateScorer(frontEnd), frontEnd.Math)),
        Array.ConvertAll(Streams, own => own.WeightQ8));

    /// <summary>The integer models know their own limits.</summary>
    protected override void CheckDensities()
    {
        IAcousticModel model = Quantize(bits: 16, new Rounder());
        Require.That(model.StateCount == Topology.StateCount, "number of states");
        Require.That(Method != CompensationMethod.Jud || model.JudObstacle is null, "compensation");
    }

    private static DensityStream ReadStream(FieldReader fields)
    {
        (int weightQ8, (string tag, ReadOnlyMemory<byte> bytes)) = (fields.Int(), fields.Section());
        ScorerKind kind = Array.Find(ScorerKind.All, kind => kind.Tag == tag)
            ?? throw new InvalidDataException("bad kind of scorer");
        var own = new FieldReader(bytes);
        FeatureSet features = FeatureKinds.Read(own);
        return new DensityStream(features, kind.Read(own, features.Width), weightQ8);
    }

    private sealed class FloatScorer(FeatureSet features, IDensityScorer scorer, LogMath math) : IAcousticScorer
    {
        private readonly Dictionary<(int Frame, int State), int> _costsQ8 = [];

        public int FramesReady { get; private set; }

        public void Load(FeatureFrames frames)
        {
            scorer.Load(Observations.Of(frames, features, math));
            FramesReady = frames.FramesReady;
            _costsQ8.Clear();
        }

        public int CostQ8(int frame, int state)
        {
            const int Limit = IStateScorer.CostLimitQ8;
            if (!_costsQ8.TryGetValue((frame, state), out int costQ8))
            {
                double exactQ8 = Math.Round(-scorer.LogLikelihood(frame, state) * Fixed.OneQ8);
                _costsQ8[(frame, state)] = costQ8 = Math.Clamp(int.CreateSaturating(exactQ8), -Limit, Limit);
            }

            return costQ8;
        }
    }
}
