using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// Adaptation control, one block at a time: it locks the filter onto the delay that the <see cref="DelayEstimator"/>
/// finds, inflates its variances when the echo path has changed, and unlocks it when there is nothing to cancel.
/// </summary>
internal sealed class AdaptationControl
{
    /// <summary>Over this, the path counts as changed. Lower recovers sooner, and has more false alarms.</summary>
    private const int PathChangeCoherenceQ15 = 800;

    /// <summary>Over this, twice in a row, the filter locks anew. Unrelated sounds seldom reach it.</summary>
    private const int LockCoherenceQ15 = 2000;

    /// <summary>The share of the error that is taken for echo, as a multiple of the coherence over the first.</summary>
    private const int EchoPerCoherence = 32;

    /// <summary>
    /// The echo may start up to this partition without the filter being moved, and a path change counts up to that.
    /// </summary>
    private const int LastMainPartition = KalmanAdapter.MainPartition + 1, LastPathChangePartition = 4;

    /// <summary>
    /// Until an echo is found, the microphone waits so long, so that a reference may come after its echo.
    /// </summary>
    private const int LateBlocks = 2;

    /// <summary>
    /// A block that the filter makes so many times stronger is passed on as it came. Less would also catch a driver
    /// whose voice cancels the echo for a moment.
    /// </summary>
    private const int HarmfulGain = 4;

    /// <summary>The lock is checked each time it has worked for so many blocks.</summary>
    private const int TrialBlocks = 3 * Blocks.PerSecond;

    private readonly ReferenceHistory _history;
    private readonly SelfSpeechDetector _selfSpeech;
    private readonly DelayEstimator _delay;
    private readonly AlignedReference _reference;
    private readonly AdaptiveFilter _filter;
    private readonly ClipperFit _clipperFit;
    private readonly DriftTracker _drift;

    /// <summary>An echo has been found, and the filter is on it.</summary>
    private bool _isLocked;

    private EchoEvidence _lastEvidence;
    private long _block;
    private int _trialBlocks, _helpedBlocks;

    public AdaptationControl(ReferenceHistory history, SelfSpeechDetector selfSpeech, LogMath math)
    {
        var fft = new WideFft();
        (_history, _selfSpeech) = (history, selfSpeech);
        _delay = new DelayEstimator(history, selfSpeech.Reference, fft);
        _reference = new AlignedReference(history, fft);
        _filter = new AdaptiveFilter(_reference.Channels, fft, math);
        _clipperFit = new ClipperFit(_reference, _filter.MainFilter);
        _drift = new DriftTracker(fft, math);
        Reset();
    }

    /// <summary>The delay in samples at the last two checks that the lock passed; null before them.</summary>
    public (long? Last, long? Former) Delays { get; private set; }

    /// <inheritdoc cref="AdaptiveFilter.ResidualQ8"/>
    public ReadOnlySpan<short> ResidualQ8 => _filter.ResidualQ8;

    /// <inheritdoc cref="Innovation.ExcessQ8"/>
    public int ExcessQ8 => _filter.Innovation.ExcessQ8;

    private bool IsFiltering => _isLocked && !_reference.IsSilent;

    private bool MayHearEcho => _history.SoundEnd >= _history.Count - DelayEstimator.LagCount * Blocks.Length;

    /// <summary>Whether the reference that the oldest of so many waiting blocks needs has come.</summary>
    public bool IsReady(int waitingBlocks) => _isLocked
        ? _history.Count >= _reference.NeededCount
        : waitingBlocks > LateBlocks || !MayHearEcho;

    public void Reset()
    {
        (_isLocked, Delays, _lastEvidence, _block) = (false, default, default, 0);
        _delay.Reset();
        _reference.Reset();
        _clipperFit.Reset();
        _drift.Reset();
    }

    /// <summary>
    /// Writes the block less its echo and returns true, or returns false if it has none that is known.
    /// </summary>
    /// <param name="microphone">A block, after the sample before it.</param>
    /// <param name="isLive">Otherwise the block is no sound of the room, and nothing is learned from it.</param>
    public bool Cancel(ReadOnlySpan<short> microphone, bool isLive, Span<short> output)
    {
        if (_isLocked)
        {
            int driftQ20 = _reference.IsSilent ? _drift.CoastingDriftQ20 : _drift.DriftQ20;
            _reference.Advance(driftQ20, _clipperFit.NeedsDerivatives);
        }

        _block++;
        if (IsFiltering)
        {
            _filter.UpdateInputPowers();
        }

        if (!isLive || !(IsFiltering || MayHearEcho))
        {
            _lastEvidence = default;
            return false;
        }

        _filter.Estimate(microphone, IsFiltering);
        bool isClear = FollowEvidence(_delay.Update(_block - 1, _filter.ErrorQ3), microphone);
        _selfSpeech.Add(_block - 1, _filter.ErrorQ3, _history.Count / Blocks.Length - 1, isClear);
        if (!IsFiltering)
        {
            return false;
        }

        Adapt();
        _filter.Subtract(microphone[1..], output);
        (long before, long after) = _filter.Energies;
        if (after > HarmfulGain * before)
        {
            microphone[1..].CopyTo(output);
        }

        CheckLock(hasHelped: 3 * after < 2 * before);
        return true;
    }

    /// <summary>Returns whether the error is clearly echo.</summary>
    private bool FollowEvidence(EchoEvidence evidence, ReadOnlySpan<short> microphone)
    {
        bool isClear = Math.Min(evidence.CoherenceQ15, _lastEvidence.CoherenceQ15) > LockCoherenceQ15
            && Math.Abs(evidence.Lag - _lastEvidence.Lag) <= 1;
        _lastEvidence = evidence;
        long partition = ((_reference.Position + Blocks.Length / 2) >> Blocks.LengthBits) - (_block - evidence.Lag);
        bool isMisaligned = partition is < KalmanAdapter.MainPartition or > LastMainPartition
            && Spectrum.Energy(_filter.EchoQ3) < Spectrum.Energy(_filter.ErrorQ3);
        if (isClear && (!_isLocked || isMisaligned))
        {
            LockOnto(partition - KalmanAdapter.MainPartition);
            _filter.Estimate(microphone, isLocked: true);
            partition = KalmanAdapter.MainPartition;
        }

        bool isWithinReach = IsFiltering && partition is >= 0 and <= LastPathChangePartition;
        if (isWithinReach && evidence.CoherenceQ15 > PathChangeCoherenceQ15)
        {
            int shareQ15 = EchoPerCoherence * (evidence.CoherenceQ15 - PathChangeCoherenceQ15);
            _filter.InflateVariances(Math.Min(shareQ15, Fixed.OneQ15), isSure: isClear);
        }

        return isClear;
    }

    /// <summary>Moves the filter so many blocks further into the past.</summary>
    private void LockOnto(long blocks)
    {
        if (!_isLocked)
        {
            _filter.Reset();
        }

        _reference.Seek(_reference.Position - blocks * Blocks.Length);
        _filter.Shift(blocks);
        _clipperFit.Reset();
        _drift.Forget();
        (_isLocked, _trialBlocks, _helpedBlocks) = (true, 0, 0);
    }

    private void Adapt()
    {
        if (_filter.Adapt() && _reference.Channels[0].HasSound(KalmanAdapter.MainPartition))
        {
            _clipperFit.Update(_filter.Innovation);
            _drift.Update(_filter.MainFilter, _block);
        }
    }

    /// <summary>
    /// A filter that has not taken a third off the microphone's energy in one block of 16 is unlocked.
    /// </summary>
    private void CheckLock(bool hasHelped)
    {
        _helpedBlocks += hasHelped ? 1 : 0;
        if (++_trialBlocks == TrialBlocks)
        {
            _isLocked = _helpedBlocks > TrialBlocks / 16;
            long start = _block * Blocks.Length - _reference.Position;
            Delays = _isLocked ? (start + _filter.MainFilter.FindPeak(LastMainPartition + 1), Delays.Last) : Delays;
            (_trialBlocks, _helpedBlocks) = (0, 0);
        }
    }
}
