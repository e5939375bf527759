using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// Detection of the device's own speech: a phrase is echo if the error's spectrogram correlates with the reference's at
/// some lag, or if the error is coherent with the reference at its loudest. Neither needs a converged filter, so it
/// works from a stream's first word and through a change of the path.
/// </summary>
internal sealed class SelfSpeechDetector(LogMath math)
{
    /// <summary>
    /// Of 2. Another voice that says the same words at the same time seldom reaches it. Lower lets less of the device
    /// through, and loses more of a driver who talks over it.
    /// </summary>
    private const int EchoSimilarityQ15 = Fixed.OneQ15 * 85 / 100;

    /// <summary>Of a longer phrase, the last 2 s are compared.</summary>
    private const int MostBlocks = 2 * Blocks.PerSecond;

    /// <summary>The blocks on either side of the words that show their onset and their end.</summary>
    private const int MarginBlocks = 4;

    /// <summary>The <see cref="DelayEstimator"/> takes up to so many blocks to be sure of an echo.</summary>
    private const int DetectionBlocks = 8;

    private readonly bool[] _isClearlyEcho = new bool[SpectrogramRing.Capacity];
    private readonly SpectrogramRing _error = new(math);
    private readonly SpectralPatch _heard = new(MostBlocks), _played = new(MostBlocks + DelayEstimator.LagCount);

    /// <summary>How many more blocks than the microphone the reference had, when the error was last written.</summary>
    private long _referenceLead;

    public SpectrogramRing Reference { get; } = new(math);

    public void Reset()
    {
        _error.Reset();
        Reference.Reset();
    }

    /// <summary>Takes the error in each block that may hold an echo.</summary>
    /// <param name="referenceBlock">The reference's newest.</param>
    /// <param name="isClearlyEcho">The error is coherent with the reference.</param>
    public void Add(long block, ReadOnlySpan<int> errorQ3, long referenceBlock, bool isClearlyEcho)
    {
        _isClearlyEcho[block % SpectrogramRing.Capacity] = isClearlyEcho;
        _error.Write(block, errorQ3, spansTwoBlocks: false);
        _referenceLead = referenceBlock - block;
    }

    /// <summary>Takes the frames of a phrase, up to the one after its last.</summary>
    public bool IsEcho(long firstFrame, long endFrame)
    {
        long end = endFrame * Frames.Hop / Blocks.Length + 1 + MarginBlocks;
        long first = Math.Max(firstFrame * Frames.Hop / Blocks.Length - MarginBlocks, end - MostBlocks);
        long wordBlocks = end - first - 2 * MarginBlocks;
        while (first < end && _error[first].IsEmpty)
        {
            first++;
        }

        while (first < end && _error[end - 1].IsEmpty)
        {
            end--;
        }

        if (first == end)
        {
            return false;
        }

        // Words that lie largely outside the reach of any echo are not in the reference, however well the rest fits.
        _heard.Cut(_error, first, (int)(end - first));
        return IsBurst(first + _heard.LoudestRow) || (4 * (end - first) >= 3 * wordBlocks && IsInReference(first));
    }

    /// <summary>An echo that starts, and is cancelled a moment later, sounds like a short word.</summary>
    private bool IsBurst(long loudestBlock)
    {
        for (long block = loudestBlock; block < loudestBlock + DetectionBlocks; block++)
        {
            if (!_error[block].IsEmpty && _isClearlyEcho[block % SpectrogramRing.Capacity])
            {
                return true;
            }
        }

        return false;
    }

    private bool IsInReference(long first)
    {
        _played.Cut(
            Reference, first + _referenceLead - DelayEstimator.LagCount, _heard.RowCount + DelayEstimator.LagCount);
        for (int row = 0; row <= DelayEstimator.LagCount; row++)
        {
            if (_heard.SimilarityQ15(_played, row, math) >= EchoSimilarityQ15)
            {
                return true;
            }
        }

        return false;
    }
}
