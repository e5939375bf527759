using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Earshot.Acoustics.Tied;
using Earshot.FixedPoint;
using Earshot.Tools.Quantization;

namespace Earshot.Tools.Bridging;

/// <summary>
/// The sampled softmax over tied states: the right one's log posterior in a frame, and its gradient by the features.
/// The Gaussians are chosen and scored by the device's own code. It is for one thread.
/// </summary>
/// <remarks>
/// Weighing all states would take most of the training's time, so eight of each codebook, drawn by their frequency,
/// stand for the rest. They fill a vector, and the right state makes one more such group on its own.
/// </remarks>
internal sealed class StateLoss
{
    /// <summary>
    /// The weight of the likelihoods against the priors. The streams are not independent, so it is under 1.
    /// </summary>
    public const float Scale = 0.8f;

    private const float NegligibleWeight = 0.001f;
    private const float Impossible = -1e6f;

    /// <summary>No posterior is lower, so that its products stay normal floats, which are fast.</summary>
    private const float LowestLog = -30;

    private const int Lanes = Codebooks.Lanes;

    private readonly TiedMixtureModel _model;
    private readonly StatePriors _priors;
    private readonly GaussianSelection _selection;
    private readonly (int Codebooks, int Streams, int Size, int Width) _counts;
    private readonly float[] _scale;

    /// <summary>By group, stream and Gaussian: the mixture weights of the group's states.</summary>
    private readonly Vector256<float>[] _weights;

    /// <summary>By group and stream: the likelihoods of its states.</summary>
    private readonly Vector256<float>[] _mixtures;

    private readonly Vector256<float>[] _posteriors;
    private readonly int[] _rivals;
    private readonly float[] _costs;
    private readonly int[] _classes;

    /// <summary>For each codebook, the log of the number of frames that one rival stands for.</summary>
    private readonly float[] _logCounts;

    public StateLoss(TiedMixtureModel model, int[] classes, StatePriors priors)
    {
        Codebooks books = model.Codebooks;
        (_model, _priors, _selection) = (model, priors, new GaussianSelection(books, ModelTables.Math));
        _counts = (books.Count, books.StreamCount, books.Size, books.Width);
        _scale = Array.ConvertAll(model.ScaleQ24, weight => float.ScaleB(weight, -TiedMixtureModel.WeightBits));
        _weights = new Vector256<float>[(books.Count + 1) * books.StreamCount * books.Size];
        _mixtures = new Vector256<float>[(books.Count + 1) * books.StreamCount];
        _posteriors = new Vector256<float>[books.Count + 1];
        _rivals = new int[books.Count * Lanes];
        _costs = new float[books.Count];
        _classes = classes;
        _logCounts = [.. _costs.Select((_, codebook) => MathF.Log(priors.CountOfCodebook(codebook) / Lanes))];
    }

    public void DrawRivals(Random random)
    {
        Span<float> weights = MemoryMarshal.Cast<Vector256<float>, float>(_weights.AsSpan());
        int rowCount = _counts.Streams * _counts.Size;
        for (int rival = 0; rival < _rivals.Length; rival++)
        {
            (int codebook, int lane) = Math.DivRem(rival, Lanes);
            _rivals[rival] = _priors.Draw(codebook, (lane + random.NextDouble()) / Lanes);
            for (int row = 0; row < rowCount; row++)
            {
                weights[(codebook * rowCount + row) * Lanes + lane] =
                    _scale[_model.Weights[_rivals[rival] * rowCount + row]];
            }
        }
    }

    /// <summary>Returns the log posterior of the state.</summary>
    /// <param name="features">In integer units.</param>
    /// <param name="bonuses">What is added to the log odds of each class of states.</param>
    /// <param name="gradient">Gets the gradient along each feature, and then along each bonus.</param>
    public float Differentiate(
        ReadOnlySpan<short> features, ReadOnlySpan<float> bonuses, int state, Span<float> gradient)
    {
        _selection.TurnTo(features);
        for (int codebook = 0; codebook < _costs.Length; codebook++)
        {
            _costs[codebook] = (float)_selection.MakeQ8(codebook) / Fixed.OneQ8;
        }

        int own = _model.StateCodebooks[state], last = _counts.Codebooks;
        PlaceRightState(state, own);
        Span<float> posteriors = MemoryMarshal.Cast<Vector256<float>, float>(_posteriors.AsSpan());
        for (int group = 0; group <= last; group++)
        {
            _posteriors[group] = WeighStates(group, group < last ? group : own);
        }

        // The right state is counted once, in the first lane of its own group.
        for (int i = 0; i < _rivals.Length; i++)
        {
            posteriors[i] += _rivals[i] == state ? Impossible : bonuses[_classes[_rivals[i]]] + _logCounts[i / Lanes];
        }

        int right = _rivals.Length;
        posteriors[right] += bonuses[_classes[state]] + MathF.Log(_priors.CountOfState(state));
        posteriors[(right + 1)..].Fill(Impossible);
        TensorPrimitives.Subtract(posteriors, TensorPrimitives.Max<float>(posteriors), posteriors);
        TensorPrimitives.Max(posteriors, LowestLog, posteriors);
        TensorPrimitives.Exp(posteriors, posteriors);
        TensorPrimitives.Divide(posteriors, TensorPrimitives.Sum<float>(posteriors), posteriors);
        float logPosterior = MathF.Log(posteriors[right]);
        posteriors[right] -= 1;
        gradient.Clear();
        for (int i = 0; i <= right; i++)
        {
            gradient[features.Length + _classes[i < right ? _rivals[i] : state]] -= posteriors[i];
        }

        for (int group = 0; group <= last; group++)
        {
            AddGradient(group, group < last ? group : own, _posteriors[group] * -Scale, features, gradient);
        }

        return logPosterior;
    }

    /// <summary>Only the weights of the listed Gaussians are needed.</summary>
    private void PlaceRightState(int state, int codebook)
    {
        int rowCount = _counts.Streams * _counts.Size;
        ReadOnlySpan<short> gaussians = _selection.Gaussians(codebook);
        for (int i = 0; i < gaussians.Length; i++)
        {
            int row = i / Lanes * _counts.Size + gaussians[i];
            _weights[_counts.Codebooks * rowCount + row] =
                Vector256.Create(_scale[_model.Weights[state * rowCount + row]]);
        }
    }

    /// <summary>Fills in a group's mixtures, and returns its states' scaled log likelihoods.</summary>
    private Vector256<float> WeighStates(int group, int codebook)
    {
        ReadOnlySpan<short> gaussians = _selection.Gaussians(codebook);
        ReadOnlySpan<ushort> likelihoodsQ15 = _selection.LikelihoodsQ15(codebook);
        Vector256<float> product = Vector256<float>.One;
        for (int stream = 0, book = group * _counts.Streams; stream < _counts.Streams; stream++, book++)
        {
            Vector256<float> mixture = default;
            for (int i = stream * Lanes; i < (stream + 1) * Lanes; i++)
            {
                mixture += _weights[book * _counts.Size + gaussians[i]] * likelihoodsQ15[i];
            }

            _mixtures[book] = mixture;
            product *= mixture;
        }

        return (Vector256.Log(product) - Vector256.Create(_costs[codebook])) * Scale;
    }

    /// <summary>Each Gaussian draws the features towards its mean by its share of the states' errors.</summary>
    private void AddGradient(
        int group, int codebook, Vector256<float> errors, ReadOnlySpan<short> features, Span<float> gradient)
    {
        const float SquaredUnit = 1f / (1L << 2 * (Codebooks.DeviationBits + Codebooks.PrecisionBits));
        if (Math.Abs(Vector256.Sum(errors)) < NegligibleWeight)
        {
            return;
        }

        ReadOnlySpan<short> gaussians = _selection.Gaussians(codebook);
        ReadOnlySpan<ushort> likelihoodsQ15 = _selection.LikelihoodsQ15(codebook);
        Span<float> weights = stackalloc float[Lanes];
        for (int stream = 0, book = group * _counts.Streams; stream < _counts.Streams; stream++, book++)
        {
            Vector256<float> shares = errors / _mixtures[book];
            for (int lane = 0, i = stream * Lanes; lane < Lanes; lane++, i++)
            {
                weights[lane] = Vector256.Dot(_weights[book * _counts.Size + gaussians[i]], shares) * likelihoodsQ15[i];
            }

            for (int lane = 0; lane < Lanes; lane++)
            {
                int row =
                    ((codebook * _counts.Streams + stream) * _counts.Size + gaussians[stream * Lanes + lane]) / Lanes;
                for (int j = 0; j < _counts.Width && Math.Abs(weights[lane]) >= NegligibleWeight; j++)
                {
                    short shape = _model.Codebooks.Shapes[(row * _counts.Width + j) * Lanes + lane];
                    int feature = stream * _counts.Width + j;
                    gradient[feature] +=
                        weights[lane] * SquaredUnit * ((shape - features[feature]) * (byte)shape * (byte)shape);
                }
            }
        }
    }
}
