using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Earshot.Acoustics.Observations;
using Earshot.Acoustics.Sgmm;
using Earshot.Tools.Hmm;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers.Sgmm;

/// <summary>
/// The E-step of an SGMM. Residuals are summed as they are whitened, and are turned into pseudo-clean ones only when
/// the transforms change, since those are linear.
/// </summary>
internal sealed class SgmmAccumulator(SgmmLayout layout) : IAccumulator, IDensityScorer
{
    private readonly int _width = layout.Model.Width, _stride = FeatureRows.Padded(layout.Model.Width);
    private readonly int _selectedCount = Math.Min(SgmmModel.SelectedClasses, layout.Model.Classes.Length);
    private readonly double[] _shares = new double[SgmmModel.MaxSubstates * SgmmModel.SelectedClasses];

    /// <summary>By sub-state and class, under the present transforms.</summary>
    private readonly Dictionary<int, Expanded> _gaussians = [];

    /// <summary>By class: Σγeeᵀ of the whitened residuals e.</summary>
    private readonly float[]?[] _scatters = new float[layout.Model.Classes.Length][];

    private NoisyClass[] _classes = [];
    private Observations? _utterance;
    private SgmmStatistics? _statistics;

    /// <summary>By frame: its chosen classes, the first −1 until they are known; and its u in each.</summary>
    private (int[] Classes, float[] Whitened) _frames = ([], []);

    /// <summary>A Gaussian with less of a frame is passed over.</summary>
    public double NegligibleWeight { get; init; }

    public void Load(Observations utterance)
    {
        NoisyClass[] classes = layout.ClassesFor(utterance);
        if (classes != _classes)
        {
            Flush();
        }

        (_classes, _utterance, int count) = (classes, utterance, utterance.FrameCount * _selectedCount);
        _frames = _frames.Classes.Length < count ? (new int[count], new float[count * _stride]) : _frames;
        _frames.Classes.AsSpan().Fill(-1);
    }

    /// <summary>It leaves the posterior of each sub-state and chosen class.</summary>
    public double LogLikelihood(int frame, int state)
    {
        Select(frame);
        ((int first, int end), int count) = (layout.SubstatesOf(state), 0);
        for (int substate = first; substate < end; substate++)
        {
            for (int at = frame * _selectedCount; at < (frame + 1) * _selectedCount; at++)
            {
                Expanded own = Expand(substate, _frames.Classes[at]);
                _shares[count++] = own.LogPeak - ColumnKernels.SquaredDistance(WhitenedAt(at), own.Mean) / 2;
            }
        }

        return Softmax.Apply(_shares.AsSpan(0, count));
    }

    public void Add(int frame, int state, float posterior)
    {
        LogLikelihood(frame, state);
        (int first, int end) = layout.SubstatesOf(state);
        Span<float> residual = stackalloc float[_stride];
        for (int i = 0; i < (end - first) * _selectedCount; i++)
        {
            if (posterior * _shares[i] is double weight && weight > NegligibleWeight)
            {
                int at = frame * _selectedCount + i % _selectedCount;
                Expanded own = Expand(first + i / _selectedCount, _frames.Classes[at]);
                TensorPrimitives.Subtract(WhitenedAt(at), own.Mean, residual);
                own.Count += weight;
                TensorPrimitives.MultiplyAdd(residual, (float)weight, own.Sum ??= new float[_stride], own.Sum);
                ColumnKernels.AddOuterProduct(
                    _scatters[_frames.Classes[at]] ??= new float[_stride * _stride], residual, (float)weight);
            }
        }
    }

    /// <summary>All that has been added.</summary>
    public SgmmStatistics Finish()
    {
        Flush();
        return _statistics ?? new(layout);
    }

    private Span<float> WhitenedAt(int at) => _frames.Whitened.AsSpan(at * _stride, _stride);

    private void Select(int frame)
    {
        if (_frames.Classes[frame * _selectedCount] >= 0)
        {
            return;
        }

        Span<float> values = stackalloc float[_width], gaps = stackalloc float[_width];
        Span<double> scores = stackalloc double[_classes.Length];
        _utterance!.Read(frame, values);
        for (int i = 0; i < scores.Length; i++)
        {
            scores[i] = _classes[i].Preselect(values);
        }

        for (int at = frame * _selectedCount; at < (frame + 1) * _selectedCount; at++)
        {
            int chosen = _frames.Classes[at] = TensorPrimitives.IndexOfMax<double>(scores);
            scores[chosen] = double.NegativeInfinity;
            TensorPrimitives.Subtract(values, _classes[chosen].Mean, gaps);
            ColumnKernels.Combine(_classes[chosen].Factors.Whitening, gaps, WhitenedAt(at));
        }
    }

    private Expanded Expand(int substate, int chosen)
    {
        ref Expanded? own =
            ref CollectionsMarshal.GetValueRefOrAddDefault(_gaussians, substate * _classes.Length + chosen, out _);
        if (own is null)
        {
            NoisyClass.Factored factors = _classes[chosen].Factors;
            own = new Expanded(factors.LogPeak + layout.LogWeights[substate][chosen], new float[_stride]);
            ColumnKernels.Combine(factors.Projection, layout.Vectors[substate], own.Mean);
        }

        return own;
    }

    private void Flush()
    {
        double[] counts = new double[_classes.Length];
        foreach ((int key, Expanded own) in _gaussians.Where(each => each.Value.Sum is not null))
        {
            (int substate, int i) = int.DivRem(key, _classes.Length);
            counts[i] += own.Count;
            Vector<double> sum = CreateVector.Dense<double>(_width, at => own.Sum![at]);
            (_statistics ??= new(layout)).Add((substate, i), own.Count, _classes[i].Factors.Gain * sum);
        }

        foreach (int i in Enumerable.Range(0, counts.Length).Where(i => counts[i] > 0))
        {
            // Σγ E[rrᵀ] = G (Σγeeᵀ − Σγ I) Gᵀ + Σγ Σ.
            double ExcessAt(int row, int column) =>
                _scatters[i]![row * _stride + column] - (row == column ? counts[i] : 0);
            Matrix<double> gain = _classes[i].Factors.Gain, excess = CreateMatrix.Dense(_width, _width, ExcessAt);
            _statistics!.Scatters[i] += ColumnKernels.Product(ColumnKernels.Product(gain, excess), gain)
                + counts[i] * layout.Covariances[i];
        }

        _gaussians.Clear();
        Array.Clear(_scatters);
    }

    /// <summary>One Gaussian of the expanded mixture.</summary>
    /// <param name="mean">Bv.</param>
    private sealed class Expanded(double logPeak, float[] mean)
    {
        public double LogPeak => logPeak;

        public float[] Mean => mean;

        public double Count { get; set; }

        /// <summary>Σγe; null while that is nothing.</summary>
        public float[]? Sum { get; set; }
    }
}
