namespace Earshot.Tools.Numerics;

/// <summary>
/// Kingma and Ba's Adam, climbing: each parameter moves by about the rate, whatever its gradient's size.
/// </summary>
internal sealed class Adam(int parameterCount)
{
    private const float MeanDecay = 0.9f;
    private const float SquareDecay = 0.995f;

    /// <summary>A gradient much smaller than this moves nothing, so a Gaussian that sees no data stays put.</summary>
    private const float Softness = 1e-3f;

    private readonly float[] _means = new float[parameterCount];
    private readonly float[] _squares = new float[parameterCount];
    private int _stepCount;

    /// <summary>The share of the rate to use in a step: it rises briefly, then falls along half a cosine.</summary>
    public static float Pace(int step, int stepCount, int warmUpSteps) =>
        Math.Min((step + 1f) / warmUpSteps, 1) * (1 + float.CosPi((float)step / stepCount)) / 2;

    public void Step(ReadOnlySpan<float> gradient, float rate, Span<float> parameters)
    {
        _stepCount++;
        float meanScale = rate / (1 - MathF.Pow(MeanDecay, _stepCount));
        float squareScale = 1 / (1 - MathF.Pow(SquareDecay, _stepCount));
        for (int i = 0; i < gradient.Length; i++)
        {
            _means[i] += (1 - MeanDecay) * (gradient[i] - _means[i]);
            _squares[i] += (1 - SquareDecay) * (gradient[i] * gradient[i] - _squares[i]);
            parameters[i] += meanScale * _means[i] / (MathF.Sqrt(_squares[i] * squareScale) + Softness);
        }
    }
}
