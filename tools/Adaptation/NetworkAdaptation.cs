using System.Numerics.Tensors;
using Earshot.Acoustics.Neural;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Methods;
using Earshot.Tools.Compiling;
using Earshot.Tools.Neural;
using Earshot.Tools.Quantization;

namespace Earshot.Tools.Adaptation;

/// <summary>
/// Each method's counterpart in a network. The transforms are linear hidden networks (Gemello and others, 2007), after
/// the input layer for fMLLR and before the output layer for MLLR, and are folded into those. MAP moves the output layer.
/// </summary>
/// <param name="loop">The model's phone loop, if it has one.</param>
internal sealed class NetworkAdaptation(Model model, NeuralModel network, DecodingGraph? loop) : IAdaptableAcoustics
{
    /// <summary>A firmer prior is safer with few segments, and leaves more of the mismatch.</summary>
    private static readonly MapEstimator FeatureEstimator = new((float)PathCosts.Env("FR", 0.001), (float)PathCosts.Env("FP", 1000));

    private static readonly MapEstimator StateEstimator = new((float)PathCosts.Env("SR", 0.001), (float)PathCosts.Env("SP", 1000));
    private static readonly MapEstimator RowEstimator = new((float)PathCosts.Env("RR", 0.002), (float)PathCosts.Env("RP", 300));

    private readonly FloatEncoder _encoder = NetworkQuantizer.Restore(network.Encoder);
    private readonly FloatLinear _output = NetworkQuantizer.RestoreOutput(network.Output);
    private readonly LogMath _math = model.FrontEnd.Math;

    public float LikelihoodWeight => (float)PathCosts.Env("LW", 0.5);

    private int Width => _encoder.Width;

    public Model CorrectBands(BatchSampler sampler, Criterion criterion, IProgressDisplay progress) =>
        Klfa.Adapt(model, sampler, () => CreateGradient(criterion), progress);

    public Model TransformFeatures(BatchSampler sampler, Criterion criterion, IProgressDisplay progress)
    {
        progress.Begin("Transform of the features", MapEstimator.StepCount);
        FloatLinear learned = Learn(
            FloatLinear.Identity(Width), FeatureEstimator, sampler, criterion, progress, (transform, mmi, example) =>
            {
                var pass = new EncoderPass(_encoder, example.ToFeatures(model.FrontEnd), _math, transform);
                return (pass.FirstLayer, Backward(pass, mmi, example.Numerator));
            });
        Encoder encoder = NetworkQuantizer.Quantize(_encoder with { Input = _encoder.Input.Then(learned) }, new Rounder());
        return model.With(acoustics: new NeuralModel(encoder, network.Output));
    }

    public Model TransformStates(BatchSampler sampler, Criterion criterion, IProgressDisplay progress)
    {
        progress.Begin("Transform of the states", MapEstimator.StepCount);
        FloatLinear learned = Learn(
            FloatLinear.Identity(Width), StateEstimator, sampler, criterion, progress, (transform, mmi, example) =>
            {
                float[] embeddings = Embed(example);
                float[] scores = _output.Forward(transform.Forward(embeddings));
                return (embeddings, _output.Backward(mmi.Gradient(scores, example.Numerator)));
            });
        return WithOutput(learned.Then(_output));
    }

    public Model MoveStates(BatchSampler sampler, Criterion criterion, IProgressDisplay progress)
    {
        progress.Begin("States", MapEstimator.StepCount);
        return WithOutput(Learn(_output, RowEstimator, sampler, criterion, progress, (output, mmi, example) =>
        {
            float[] embeddings = Embed(example);
            return (embeddings, mmi.Gradient(output.Forward(embeddings), example.Numerator));
        }));
    }

    /// <summary>From a gradient by a frame's bands, in nats, to that by its cepstra. The DCT's rows are orthogonal.</summary>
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
        Criterion criterion,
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

        estimator.Run(sampler, moves, Shards.Create(() => CreateMmi(criterion)), Prepare, progress);
        return start.MovedBy(moves);
    }

    private CepstrumGradient CreateGradient(Criterion criterion)
    {
        NetworkMmi mmi = CreateMmi(criterion);
        FloatLinear byCepstra = InverseOf(model.FrontEnd.Mfcc.Dct);
        return (frames, numerator) =>
        {
            var pass = new EncoderPass(_encoder, frames, _math);
            return byCepstra.Forward(pass.BandGradient(Backward(pass, mmi, numerator), frames.FramesReady));
        };
    }

    private NetworkMmi CreateMmi(Criterion criterion) =>
        new(model.Graph, loop, network.StateCount, criterion.MmiWeight, criterion.LikelihoodWeight);

    private float[] Embed(AdaptationExample example) =>
        Embeddings.Of(example.ToFeatures(model.FrontEnd), network.Encoder, _math);

    private float[] Backward(EncoderPass pass, NetworkMmi mmi, DecodingGraph numerator) =>
        pass.Backward(_output.Backward(mmi.Gradient(_output.Forward(pass.Embeddings), numerator)));

    private Model WithOutput(FloatLinear output) =>
        model.With(acoustics: new NeuralModel(network.Encoder, NetworkQuantizer.QuantizeOutput(output, new Rounder())));
}
