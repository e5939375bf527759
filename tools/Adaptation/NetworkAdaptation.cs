using System.Numerics.Tensors;
using Earshot.Acoustics.Neural;
using Earshot.Features;
using Earshot.FixedPoint;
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

    /// <summary>In log odds. More learns from right results too, and lifts other speech along with the words.</summary>
    private const double Boost = 0.2;

    /// <summary>A firmer prior is safer with few segments, and leaves more of the mismatch.</summary>
    private static readonly MapEstimator TransformEstimator = new(LearningRate: 0.001f, Precision: 1000);

    private static readonly MapEstimator RowEstimator = new(LearningRate: 0.002f, Precision: 300);

    private readonly FloatEncoder _encoder = NetworkQuantizer.Restore(network.Encoder);
    private readonly FloatLinear _output = NetworkQuantizer.RestoreOutput(network.Output);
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
            NetworkMmi mmi = CreateMmi();
            return ByCepstra((pass, example) => ByEmbeddings(pass, mmi, example));
        },
        progress);

    public Model TransformFeatures(BatchSampler sampler, IProgressDisplay progress)
    {
        progress.Begin("Transform of the features", MapEstimator.StepCount);
        FloatLinear learned = Learn(
            FloatLinear.Identity(Width), TransformEstimator, sampler, progress, (transform, mmi, example) =>
            {
                var pass = new EncoderPass(_encoder, example.ToFeatures(model.FrontEnd), _math, transform);
                return (pass.FirstLayer, pass.Backward(ByEmbeddings(pass, mmi, example)));
            });
        Encoder encoder =
            NetworkQuantizer.Quantize(_encoder with { Input = _encoder.Input.Then(learned) }, new Rounder());
        return With(new NeuralModel(encoder, network.Output));
    }

    public Model TransformStates(BatchSampler sampler, IProgressDisplay progress)
    {
        progress.Begin("Transform of the states", MapEstimator.StepCount);
        FloatLinear learned = Learn(
            FloatLinear.Identity(Width), TransformEstimator, sampler, progress, (transform, mmi, example) =>
            {
                float[] embeddings = Embed(example, model.FrontEnd);
                float[] scores = _output.Forward(transform.Forward(embeddings));
                return (embeddings, _output.Backward(mmi.Gradient(scores, example.Numerator)));
            });
        return WithOutput(learned.Then(_output));
    }

    public Model MoveStates(BatchSampler sampler, IProgressDisplay progress)
    {
        progress.Begin("States", MapEstimator.StepCount);
        return WithOutput(Learn(_output, RowEstimator, sampler, progress, (output, mmi, example) =>
        {
            float[] embeddings = Embed(example, model.FrontEnd);
            return (embeddings, mmi.Gradient(output.Forward(embeddings), example.Numerator));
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
        Func<FloatLinear, NetworkMmi, AdaptationExample, (float[] Inputs, float[] Gradient)> pass)
    {
        float[] moves = new float[start.ParameterCount];
        Action<NetworkMmi, AdaptationExample, float[]> Prepare()
        {
            FloatLinear layer = start.MovedBy(moves);
            return (mmi, example, sums) =>
            {
                (float[] inputs, float[] gradient) = pass(layer, mmi, example);
                layer.AddGradient(inputs, gradient, sums);
            };
        }

        estimator.Run(sampler, moves, Shards.Create(CreateMmi), Prepare, progress);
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

    private NetworkMmi CreateMmi() => new(model.Graph, network.StateCount, scale: 1, Boost);

    private float[] Embed(AdaptationExample example, FrontEnd frontEnd) =>
        Embeddings.Of(example.ToFeatures(frontEnd), network.Encoder, _math);

    private float[] ByEmbeddings(EncoderPass pass, NetworkMmi mmi, AdaptationExample example) =>
        _output.Backward(mmi.Gradient(_output.Forward(pass.Embeddings), example.Numerator));

    private Model WithOutput(FloatLinear output) =>
        With(new NeuralModel(network.Encoder, NetworkQuantizer.QuantizeOutput(output, new Rounder())));

    private Model With(NeuralModel adapted) =>
        ConfidenceShift.ByImpostors(model, model.With(acoustics: adapted), segments);
}
