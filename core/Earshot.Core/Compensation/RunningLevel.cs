using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Compensation;

/// <summary>
/// The causal form of <see cref="SpeechLevel"/>: a peak follower on the smoothed power of the speech. It rises at once,
/// and falls slowly through a command and its pauses.
/// </summary>
internal sealed class RunningLevel(LogMath math)
{
    /// <summary>−ln(1/8) and −ln(7/8): the power is a recursive average over about eight frames, or a vowel.</summary>
    internal const int NewShareCostQ8 = 532, OldShareCostQ8 = 34;

    /// <summary>3.4 dB a second. Faster follows a voice that drops, and lifts a second voice in each pause.</summary>
    internal const int SlowDecayQ8 = 2;

    /// <summary>A peak this old is of an earlier command, or a bang.</summary>
    internal const int HoldFrames = 2 * Frames.PerSecond;

    /// <summary>14 dB a second, after that.</summary>
    internal const int FastDecayQ8 = 8;

    /// <summary>Under any band's floor.</summary>
    private const int NothingQ8 = -2 * MelFilterbank.LogLimitQ8;

    private int _powerQ8 = NothingQ8;
    private int _peakAgeFrames;

    public int LevelQ8 { get; private set; } = NothingQ8;

    public void Reset() => (_powerQ8, LevelQ8, _peakAgeFrames) = (NothingQ8, NothingQ8, 0);

    public void Update(NoisyFrame frame)
    {
        int ownQ8 = frame.IsSilent ? NothingQ8 : SpeechLevel.SpeechPowerQ8(frame, math);
        _powerQ8 = math.AddQ8(_powerQ8 - OldShareCostQ8, ownQ8 - NewShareCostQ8);
        int decayedQ8 = LevelQ8 - (_peakAgeFrames < HoldFrames ? SlowDecayQ8 : FastDecayQ8);
        _peakAgeFrames = _powerQ8 >= decayedQ8 ? 0 : Math.Min(_peakAgeFrames + 1, HoldFrames);
        LevelQ8 = Math.Max(_powerQ8, decayedQ8);
    }
}
