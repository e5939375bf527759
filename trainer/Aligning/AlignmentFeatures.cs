using System.Numerics.Tensors;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.Tools.Gmm;

namespace Earshot.Trainer.Aligning;

/// <summary>
/// The features of clean speech for aligning and tying: mean-normalised MFCCs, with deltas and delta-deltas. Frames
/// are those of a stream, with its margins. It is for one thread.
/// </summary>
internal sealed class AlignmentFeatures
{
    /// <summary>The last is always zero, and pads a frame to whole vectors.</summary>
    public const int Count = 3 * CepstrumCount + 1;

    private const int CepstrumCount = 13;

    /// <summary>A floor 52 dB under the loudest band makes all silences alike.</summary>
    private const int FloorDepthQ8 = 12 * Fixed.OneQ8;

    /// <summary>The mean is that of the frames within 22 dB of the loudest, so that pauses do not move it.</summary>
    private const int SpeechDepthQ8 = 5 * Fixed.OneQ8;

    /// <summary>The mean of a clip with this many such frames is half taken off: a lone word keeps its vowel.</summary>
    private const float DoubtfulFrames = 40;

    private readonly FrontEnd _frontEnd;
    private readonly NoisyFrameStream _stream;
    private readonly List<short[]> _bandsQ8 = [];
    private readonly FeatureMatrix _features = new();

    public AlignmentFeatures(FrontEnd frontEnd)
    {
        _frontEnd = frontEnd;
        _stream = frontEnd.CreateStream(frame => _bandsQ8.Add([.. frame.BandsQ8]));
    }

    /// <summary>The result is valid until the next call.</summary>
    public FeatureMatrix Extract(short[] samples)
    {
        _bandsQ8.Clear();
        _stream.Accept(samples);
        _stream.Finish();
        _features.Reset(Count, _bandsQ8.Count);
        int[] peaksQ8 =
            [.. _bandsQ8.Select(bands => (int)TensorPrimitives.Max<short>(bands.AsSpan(..Frames.BandCount)))];
        int peakQ8 = peaksQ8.DefaultIfEmpty().Max();
        WriteCepstra(peakQ8);
        int[] loud = [.. Enumerable.Range(0, peaksQ8.Length).Where(frame => peaksQ8[frame] > peakQ8 - SpeechDepthQ8)];
        for (int row = 0; row < CepstrumCount; row++)
        {
            float mean = row == 0 ? 0 : loud.Sum(frame => _features[row, frame]) / (loud.Length + DoubtfulFrames);
            TensorPrimitives.Subtract(_features[row], mean, _features[row]);
            Differentiate(_features[row], _features[CepstrumCount + row]);
            Differentiate(_features[CepstrumCount + row], _features[2 * CepstrumCount + row]);
        }

        return _features;
    }

    private static void Differentiate(ReadOnlySpan<float> values, Span<float> slopes)
    {
        for (int frame = 0; frame < values.Length; frame++)
        {
            slopes[frame] = (values[Math.Min(frame + 2, values.Length - 1)] - values[Math.Max(frame - 2, 0)]) / 2;
        }
    }

    private void WriteCepstra(int peakQ8)
    {
        Span<short> cepstraQ5 = stackalloc short[Frames.CepstrumCount];
        foreach ((int frame, short[] bandsQ8) in _bandsQ8.Index())
        {
            for (int band = 0; band < Frames.BandCount; band++)
            {
                bandsQ8[band] = (short)_frontEnd.Math.AddQ8(bandsQ8[band] - peakQ8, -FloorDepthQ8);
            }

            _frontEnd.Mfcc.Dct.Apply(bandsQ8, cepstraQ5);
            for (int row = 0; row < CepstrumCount; row++)
            {
                _features[row, frame] = MathF.ScaleB(cepstraQ5[row], -Cepstra.FractionBits);
            }
        }
    }
}
