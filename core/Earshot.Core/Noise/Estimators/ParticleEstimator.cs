using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Noise.Estimators;

/// <summary>
/// A particle filter for the noise: sequential Monte Carlo (Yao, ch. 2). In each frame every particle draws a sound of
/// speech and filters the noise under it; the particles that predicted the frame well are multiplied, and each then
/// tries another sound.
/// </summary>
internal sealed class ParticleEstimator : SequentialEstimator
{
    /// <summary>Time grows in proportion. The thesis has 60, which do no better here.</summary>
    internal const int Count = 24;

    /// <summary>
    /// The prior has no transitions, so a sound goes on with this probability, or else any may follow.
    /// </summary>
    internal const int StayQ8 = 128;

    /// <summary>Each utterance starts from it, so that a result does not depend on those before.</summary>
    internal const ulong Seed = 1;

    private readonly SpeechPrior _prior;
    private readonly int[] _weightsQ15;
    private readonly Particle[] _drawn = new Particle[Count];
    private Particle[] _parents = new Particle[Count];
    private Particle[] _children = new Particle[Count];
    private RandomGenerator _random;

    public ParticleEstimator(SpeechPrior prior, LogMath math)
        : base(math)
    {
        _prior = prior;
        _weightsQ15 = new int[prior.Components.Length];
        math.ToShares(Array.ConvertAll(prior.WeightCostsQ8, costQ8 => (int)costQ8), _weightsQ15);
    }

    /// <summary>
    /// Residual resampling: a particle gets one copy for each whole share that its weight holds, and the places that
    /// are left are drawn by what remains of the weights.
    /// </summary>
    /// <param name="weightsQ15">They add up to at most 1, and are overwritten.</param>
    /// <param name="random">For the places that are left.</param>
    /// <param name="sources">Receives the particle that each place copies.</param>
    internal static void Resample(Span<int> weightsQ15, ref RandomGenerator random, Span<int> sources)
    {
        int filled = 0;
        for (int i = 0; i < weightsQ15.Length; i++)
        {
            (int copies, weightsQ15[i]) = Math.DivRem(weightsQ15[i] * sources.Length, Fixed.OneQ15);
            sources.Slice(filled, copies).Fill(i);
            filled += copies;
        }

        foreach (ref int source in sources[filled..])
        {
            source = random.Pick(weightsQ15);
        }
    }

    protected override void Start(Utterance utterance, ReadOnlySpan<short> noiseQ8)
    {
        _random = new RandomGenerator(Seed);
        foreach (ref Particle particle in _parents.AsSpan())
        {
            particle = new Particle(noiseQ8) { Component = _random.Pick(_weightsQ15) };
        }
    }

    protected override void Update(int frame, ReadOnlySpan<short> bandsQ8, Span<short> noiseQ8, Span<short> channelQ8)
    {
        Span<int> costsQ8 = stackalloc int[Count], weightsQ15 = stackalloc int[Count], sources = stackalloc int[Count];
        for (int i = 0; i < Count; i++)
        {
            Draw(_parents[i], bandsQ8, out _drawn[i]);
            costsQ8[i] = _drawn[i].CostQ8;
        }

        Logs.ToShares(costsQ8, weightsQ15);
        Resample(weightsQ15, ref _random, sources);

        // The Metropolis-Hastings move. A rival is drawn as the first was, so only their likelihoods differ.
        for (int i = 0; i < Count; i++)
        {
            ref Particle first = ref _drawn[sources[i]];
            Draw(_parents[sources[i]], bandsQ8, out _children[i]);
            if (_random.Below(Fixed.OneQ15) >= Logs.NegativeExpQ15(Math.Max(_children[i].CostQ8 - first.CostQ8, 0)))
            {
                _children[i] = first;
            }
        }

        (_parents, _children) = (_children, _parents);
        Average(noiseQ8);
    }

    private void Draw(in Particle parent, ReadOnlySpan<short> bandsQ8, out Particle child)
    {
        child = parent;
        if (_random.Below(Fixed.OneQ8) >= StayQ8)
        {
            child.Component = _random.Pick(_weightsQ15);
        }

        child.Hear(bandsQ8, _prior.Components[child.Component], DeviationQ8, Logs);
    }

    /// <summary>After resampling, all particles weigh the same.</summary>
    private void Average(Span<short> meanQ8)
    {
        for (int band = 0; band < Frames.BandCount; band++)
        {
            int sumQ16 = 0;
            foreach (ref Particle particle in _parents.AsSpan())
            {
                sumQ16 += particle.MeanQ16[band];
            }

            meanQ8[band] = (short)Fixed.RoundShift(sumQ16 / Count, 8);
        }
    }
}
