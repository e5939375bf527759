using Earshot.Acoustics.Observations;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Streams;

/// <summary>A stream of a <see cref="MultiStreamModel"/>.</summary>
/// <param name="WeightQ8">The exponent of its likelihood.</param>
internal sealed record WeightedStream(ObservationModel Model, int WeightQ8);

/// <summary>
/// Likelihood combination (Weber, eq. 2.4): a state's cost is a weighted sum of its costs in several models, each over
/// features of its own.
/// </summary>
internal sealed class MultiStreamModel : IAcousticModel
{
    public const string Tag = "STRM";
    public const int MaxStreams = 4;
    public const int MaxWeightQ8 = 4 * Fixed.OneQ8;

    private readonly WeightedStream[] _streams;

    public MultiStreamModel(params WeightedStream[] streams)
    {
        Require.Within(streams.Length, 1, MaxStreams, "number of streams");
        foreach (WeightedStream stream in streams)
        {
            Require.Within(stream.WeightQ8, 0, MaxWeightQ8, "weight of a stream");
            Require.That(stream.Model.StateCount == streams[0].Model.StateCount, "number of states");
        }

        _streams = streams;
    }

    public int StateCount => _streams[0].Model.StateCount;

    public int FormatVersion => 2;

    public bool NeedsWaveform => Array.Exists(_streams, stream => stream.Model.NeedsWaveform);

    /// <param name="readModel">Reads a stream's section, from its tag on.</param>
    public static MultiStreamModel Read(FieldReader fields, Func<FieldReader, ObservationModel> readModel)
    {
        int[] weightsQ8 = fields.Array<int>();
        Require.Within(weightsQ8.Length, 1, MaxStreams, "number of streams");
        return new(Array.ConvertAll(weightsQ8, weightQ8 => new WeightedStream(readModel(fields), weightQ8)));
    }

    public void Write(SectionWriter file) => file.Section(Tag, () =>
    {
        file.Array(Array.ConvertAll(_streams, stream => stream.WeightQ8));
        Array.ForEach(_streams, stream => stream.Model.Write(file));
    });

    public IAcousticScorer CreateScorer(LogMath math, int[]? secondPassStates = null) => new MultiStreamScorer(
        Array.ConvertAll(_streams, stream => stream.Model.CreateScorer(math)),
        Array.ConvertAll(_streams, stream => stream.WeightQ8));

    public AcousticModelSummary Describe()
    {
        AcousticModelSummary all = _streams[0].Model.Describe();
        foreach (WeightedStream stream in _streams.AsSpan(1))
        {
            AcousticModelSummary own = stream.Model.Describe();
            all = new(
                $"{all.Text}; and a stream of {own.Text}",
                Math.Max(all.Bits, own.Bits),
                all.Features + own.Features,
                Math.Max(all.ContextFrames, own.ContextFrames),
                all.Gaussians + own.Gaussians);
        }

        return all;
    }
}
