using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Compensation;

/// <summary>
/// Missing features: the bands that a channel has cut off, as a telephone does under 300 and over 3400 Hz. No gain
/// brings them back, so they are made to look masked by noise, and the compensator fills them in from its prior.
/// </summary>
/// <param name="First">The lowest band that is there.</param>
/// <param name="End">One past the highest.</param>
internal readonly record struct MissingBands(int First, int End)
{
    /// <summary>
    /// A filter falls by 20 dB within two bands and stays down. With less, a dull voice passes for one.
    /// </summary>
    private const int CliffQ8 = 1180;

    /// <summary>What is beyond lies 38 dB under the loudest band. The flank of a sharp resonance does not.</summary>
    private const int DepthQ8 = 2240;

    /// <summary>No cliff is looked for under 2.8 kHz, where a vowel may end as steeply.</summary>
    private const int LowestEnd = 17;

    /// <summary>Those that reach under 250 Hz.</summary>
    private const int BassBands = 2;

    /// <summary>The bass is cut if it falls by 17 dB; or by 12 dB, if the treble is cut too.</summary>
    private const int BassCliffQ8 = 1000, TelephoneBassCliffQ8 = 700;

    /// <summary>Against the speech's level, it is louder than any band of the prior.</summary>
    private const short MaskQ8 = Fixed.OneQ8;

    /// <summary>Peaks are those of about 2^this frames, so that a click does not count.</summary>
    private const int SmoothingBits = 3;

    public static MissingBands None => new(0, Frames.BandCount);

    public static MissingBands Find(Utterance utterance)
    {
        BandValues<short> peaksQ8 = MeasurePeaks(utterance);
        (int end, int loudestQ8) = (Frames.BandCount, short.MinValue);
        foreach (short peakQ8 in peaksQ8[..Frames.BandCount])
        {
            loudestQ8 = Math.Max(loudestQ8, peakQ8);
        }

        for (int band = end - 1, highestQ8 = short.MinValue; band >= LowestEnd; band--)
        {
            highestQ8 = Math.Max(highestQ8, peaksQ8[band]);
            end = peaksQ8[band - 2] - highestQ8 > CliffQ8 && loudestQ8 - highestQ8 > DepthQ8 ? band : end;
        }

        int bassCliffQ8 = end < Frames.BandCount ? TelephoneBassCliffQ8 : BassCliffQ8;
        return new MissingBands(peaksQ8[BassBands] - peaksQ8[0] > bassCliffQ8 ? BassBands : 0, end);
    }

    /// <summary>Puts the mask into a frame's bands or its noise, which are relative to the speech's level.</summary>
    public void Mask(Span<short> bandsQ8) => Fill(bandsQ8, MaskQ8);

    public void Fill(Span<short> bandsQ8, short valueQ8)
    {
        if (this != None)
        {
            bandsQ8[..First].Fill(valueQ8);
            bandsQ8[End..Frames.BandCount].Fill(valueQ8);
        }
    }

    /// <summary>
    /// A bass band follows its neighbour more closely than the prior, so it goes 3/4 of the way there.
    /// </summary>
    public void DrawBassIn(Span<short> cleanQ8)
    {
        for (int band = First - 1; band >= 0; band--)
        {
            cleanQ8[band] = (short)Fixed.RoundShift(cleanQ8[band] + 3 * cleanQ8[band + 1], 2);
        }
    }

    private static BandValues<short> MeasurePeaks(Utterance utterance)
    {
        BandValues<short> peaksQ8 = default;
        for (int band = 0; band < Frames.BandStride && utterance.FrameCount > 0; band += Simd.ShortLanes)
        {
            Vector128<short> smoothQ8 = Simd.Load(utterance[0].BandsQ8, band), peakQ8 = smoothQ8;
            for (int frame = 1; frame < utterance.FrameCount; frame++)
            {
                smoothQ8 += Simd.RoundShift(Simd.Load(utterance[frame].BandsQ8, band) - smoothQ8, SmoothingBits);
                peakQ8 = Vector128.Max(peakQ8, smoothQ8);
            }

            Simd.Store(peakQ8, peaksQ8, band);
        }

        return peaksQ8;
    }
}
