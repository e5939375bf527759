using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Tools.Evaluation;

/// <summary>The oracle noise: the bands of what was added to a clip, to hold an estimate against.</summary>
internal sealed class TrueNoise
{
    /// <summary>
    /// A frame's truth is the mean of this many on each side. An estimate is of the noise's mean, not of its flicker.
    /// </summary>
    private const int Reach = 12;

    private readonly List<short[]?> _bandsQ8 = [];
    private readonly NoisyFrameStream _stream;
    private Range _speech;

    public TrueNoise(FrontEnd frontEnd) =>
        _stream = frontEnd.CreateStream(frame => _bandsQ8.Add(frame.IsSilent ? null : frame.BandsQ8.ToArray()));

    public TrueNoise Load(NoisyClip mixture)
    {
        _bandsQ8.Clear();
        _stream.Accept(mixture.Noise);
        _stream.Finish();
        _speech = mixture.Speech;
        return this;
    }

    /// <summary>
    /// The mean distance in dB over all bands, while the clip speaks and the noise is hardest to see. Null if the noise
    /// is digital silence there.
    /// </summary>
    public double? ErrorOf(Utterance utterance)
    {
        (double sumQ8, int count) = (0, 0);
        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            long sample = utterance.PositionOf(frame) * Frames.Hop;
            int at = (int)utterance.PositionOf(frame) + NoisyFrameStream.MarginFrames;
            if (sample < _speech.Start.Value || sample >= _speech.End.Value || _bandsQ8[at] is null)
            {
                continue;
            }

            short[][] near = [.. _bandsQ8[(at - Reach)..(at + Reach + 1)].OfType<short[]>()];
            for (int band = 0; band < Frames.BandCount; band++, count++)
            {
                sumQ8 += Math.Abs(utterance[frame].NoiseMeanQ8[band] - near.Average(bandsQ8 => bandsQ8[band]));
            }
        }

        return count > 0 ? Decibels.FromQ8(sumQ8 / count) : null;
    }
}
