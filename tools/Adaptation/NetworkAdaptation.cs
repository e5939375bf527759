using System.Numerics.Tensors;
using Earshot.Acoustics.Neural;
using Earshot.Confidence.Words;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Nnet;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Methods;
using Earshot.Tools.Adaptation.Segments;
using Earshot.Tools.Neural;
using Earshot.Tools.Quantization;

namespace Earshot.Tools.Adaptation;

/// <summary>
/// Each method's counterpart in a network. The transforms are linear hidden networks, after the input layer for fMLLR
/// and before the output layer for MLLR, and are folded into those. MAP moves the output layer.
/// </summary>
internal sealed class NetworkAdaptation(Model model, NeuralModel network, Segment[] segments) : IAdaptableAcoustics
{
    /// <summary>That of a Gaussian around each of a teacher's values, against the corrections' prior.</summary>
    private const float TeacherPrecision = 0.1f;

    /// <summary>
    /// The verifier's terms count as so much speech, however much there is. With more, a layer would learn to expect
    /// the commands' phones, and other words would pass. Corrections of the bands are too coarse to, and need more.
    /// </summary>
    private const float VerifierSecondsForLayers = 4, VerifierSecondsForBands = 20;

    /// <summary>A firmer prior is safer with few segments, and leaves more of the mismatch.</summary>
    private static readonly MapEstimator TransformEstimator = new(LearningRate: 0.001f, Precision: 1000);

    private static readonly MapEstimator RowEstimator = new(LearningRate: 0.002f, Precision: 300);

    private readonly FloatEncoder _encoder = NetworkQuantizer.Restore(network.Encoder);

    /// <summary>The pdfs' rows, and then those of any phone classifier.</summary>
    private readonly FloatLinear _output = model.Confidence is WordVerifierModel { Background.PhoneLayer: var phones }
        ? NetworkQuantizer.RestoreOutput(network.Output).Append(NetworkQuantizer.RestoreOutput(phones))
        : NetworkQuantizer.RestoreOutput(network.Output);

    private readonly LogMath _math = model.FrontEnd.Math;

    private int Width => _encoder.Width;

    /// <summary>
    /// Teacher-student learning: the corrections bring the embeddings nearest to those of the close microphone.
    /// Bringing the bands nearest would make a noise that the network has never heard.
    /// </summary>
    public Model CorrectByPairs(FramePairs[] pairs, double effort, IProgressDisplay progress)
    {
        AdaptationExample[] examples = Array.ConvertAll(pairs, own => new AdaptationExample(own.Far, model.Graph)
        {
            Teacher = Embed(new AdaptationExample(own.Close, model.Graph), model.FrontEnd with { Corrections = null }),
        });
        CepstrumGradient gradient = ByCepstra((pass, example) =>
            [.. example.Teacher.Zip(pass.Embeddings.ToArray(), (close, far) => TeacherPrecision * (close - far))]);
        return Klfa.Adapt(
            model, new BatchSampler(examples, pairs.Sum(own => own.Far.Length), effort), () => gradient, progress);
    }

    public Model CorrectBands(BatchSampler sampler, IProgressDisplay progress) => Klfa.Adapt(
        model,
        sampler,
        () =>
        {
            NetworkCriterion criterion = CreateCriterion(sampler, VerifierSecondsForBands);
            return ByCepstra((pass, example) => ByEmbeddings(pass, criterion, example));
        },
        progress);

    public Model TransformFeatures(BatchSampler sampler, IProgressDisplay progress)
    {
        progress.Begin("Transform of the features", MapEstimator.StepCount);
        FloatLinear learned = Learn(
            FloatLinear.Identity(Width), TransformEstimator, sampler, progress, (transform, criterion, example) =>
            {
                var pass = new EncoderPass(_encoder, example.ToFeatures(model.FrontEnd), _math, transform);
                return (pass.FirstLayer, pass.Backward(ByEmbeddings(pass, criterion, example)));
            });
        Encoder encoder =
            NetworkQuantizer.Quantize(_encoder with { Input = _encoder.Input.Then(learned) }, new Rounder());
        return Recalibrate(model.With(acoustics: new NeuralModel(encoder, network.Output)));
    }

    public Model TransformStates(BatchSampler sampler, IProgressDisplay progress)
    {
        progress.Begin("Transform of the states", MapEstimator.StepCount);
        FloatLinear learned = Learn(
            FloatLinear.Identity(Width), TransformEstimator, sampler, progress, (transform, criterion, example) =>
            {
                float[] embeddings = Embed(example, model.FrontEnd);
                float[] scores = _output.Forward(transform.Forward(embeddings));
                return (embeddings, _output.Backward(criterion.Gradient(scores, example.Numerator)));
            });
        return WithOutput(learned.Then(_output));
    }

    public Model MoveStates(BatchSampler sampler, IProgressDisplay progress)
    {
        progress.Begin("States", MapEstimator.StepCount);
        return WithOutput(Learn(_output, RowEstimator, sampler, progress, (output, criterion, example) =>
        {
            float[] embeddings = Embed(example, model.FrontEnd);
            return (embeddings, criterion.Gradient(output.Forward(embeddings), example.Numerator));
        }));
    }

    /// <summary>
    /// From a gradient by a frame's bands, in nats, to that by its cepstra. The DCT's rows are orthogonal.
    /// </summary>
    private static FloatLinear InverseOf(AffineMap dct) => new(
        [
            .. from row in dct.Weights.Select(weight => MathF.ScaleB(weight, -dct.Shift)).Chunk(dct.InputCount)
               let scale = Fixed.OneQ8 * TensorPrimitives.SumOfSquares<float>(row)
               from weight in row
               select weight / scale,
        ],
        new float[Frames.CepstrumCount]);

    /// <param name="pass">Gives the layer's inputs for an example, and the gradient by its outputs.</param>
    private FloatLinear Learn(
        FloatLinear start,
        MapEstimator estimator,
        BatchSampler sampler,
        IProgressDisplay progress,
        Func<FloatLinear, NetworkCriterion, AdaptationExample, (float[] Inputs, float[] Gradient)> pass)
    {
        float[] moves = new float[start.ParameterCount];
        Action<NetworkCriterion, AdaptationExample, float[]> Prepare()
        {
            FloatLinear layer = start.MovedBy(moves);
            return (criterion, example, sums) =>
            {
                (float[] inputs, float[] gradient) = pass(layer, criterion, example);
                layer.AddGradient(inputs, gradient, sums);
            };
        }

        NetworkCriterion[] criteria = Shards.Create(() => CreateCriterion(sampler, VerifierSecondsForLayers));
        estimator.Run(sampler, moves, criteria, Prepare, progress);
        return start.MovedBy(moves);
    }

    private CepstrumGradient ByCepstra(Func<EncoderPass, AdaptationExample, float[]> byEmbeddings)
    {
        FloatLinear byCepstra = InverseOf(model.FrontEnd.Mfcc.Dct);
        return (frames, example) =>
        {
            var pass = new EncoderPass(_encoder, frames, _math);
            return byCepstra.Forward(pass.BandGradient(pass.Backward(byEmbeddings(pass, example)), frames.FramesReady));
        };
    }

    private NetworkCriterion CreateCriterion(BatchSampler sampler, float verifierSeconds) => new(
        model.Graph,
        network.StateCount,
        (model.Confidence as WordVerifierModel)?.Background,
        verifierSeconds * Frames.PerSecond / sampler.FrameCount);

    private float[] Embed(AdaptationExample example, FrontEnd frontEnd) =>
        Embeddings.Of(example.ToFeatures(frontEnd), network.Encoder, _math);

    private float[] ByEmbeddings(EncoderPass pass, NetworkCriterion criterion, AdaptationExample example) =>
        _output.Backward(criterion.Gradient(_output.Forward(pass.Embeddings), example.Numerator));

    private Model WithOutput(FloatLinear output)
    {
        Int8Linear Quantize(Range rows) => NetworkQuantizer.QuantizeOutput(output[rows], new Rounder());

        return Recalibrate(model.With(
            acoustics: new NeuralModel(network.Encoder, Quantize(..network.StateCount)),
            confidence: (model.Confidence as WordVerifierModel)?.With(Quantize(network.StateCount..))));
    }

    private Model Recalibrate(Model adapted) => ConfidenceShift.ByImpostors(model, adapted, segments);
}
