namespace Earshot.Tools.Optimization;

/// <summary>Adam with decoupled weight decay (AdamW), for one group of parameters. It ascends.</summary>
/// <param name="parameters">They are changed in place.</param>
/// <param name="learningRate">About the most that a parameter moves in a step, whatever its gradient's size.</param>
/// <param name="weightDecay">The share of itself that a parameter loses in a step, for a learning rate of 1.</param>
internal sealed class Adam(float[] parameters, float learningRate, float weightDecay = 0)
{
    private const float MeanDecay = 0.9f;
    private const float SquareDecay = 0.995f;

    /// <summary>A gradient much smaller than this moves nothing, so a Gaussian that sees no data stays put.</summary>
    private const float Epsilon = 1e-3f;

    private readonly float[] _means = new float[parameters.Length];
    private readonly float[] _squares = new float[parameters.Length];
    private int _stepCount;

    public float[] Parameters => parameters;

    /// <param name="rateFactor">From the <see cref="CosineSchedule"/>.</param>
    public void Step(ReadOnlySpan<float> gradient, float rateFactor)
    {
        _stepCount++;
        float rate = learningRate * rateFactor, kept = 1 - rate * weightDecay;
        float meanScale = rate / (1 - MathF.Pow(MeanDecay, _stepCount));
        float squareScale = 1 / (1 - MathF.Pow(SquareDecay, _stepCount));
        for (int i = 0; i < gradient.Length; i++)
        {
            _means[i] += (1 - MeanDecay) * (gradient[i] - _means[i]);
            _squares[i] += (1 - SquareDecay) * (gradient[i] * gradient[i] - _squares[i]);
            float move = meanScale * _means[i] / (MathF.Sqrt(_squares[i] * squareScale) + Epsilon);
            parameters[i] = kept * parameters[i] + move;
        }
    }
}
