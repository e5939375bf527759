using System.Numerics;
using Earshot.Features;
using Earshot.Tests.Reference;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Core.Features;

public class MfccTests
{
    private static readonly MfccTables Front = ModelTables.Mfcc;

    [Fact]
    public void The_FFT_has_a_signal_to_noise_ratio_of_57_dB()
    {
        var random = new Random(1);
        double[] samples = [.. Enumerable.Range(0, 512).Select(_ => (double)random.Next(-1200, 1201))];
        Assert.InRange(Math.Sqrt(samples.Sum(sample => sample * sample)), 15000, RealFft.LargestNorm);
        short[] frame = new short[RealFft.ArrayLength], spectrum = new short[RealFft.ArrayLength];
        for (int i = 0; i < 256; i++)
        {
            (frame[i], frame[RealFft.Imaginary + i]) = ((short)samples[2 * i], (short)samples[2 * i + 1]);
        }

        Front.Fft.Transform(frame, spectrum);

        Complex[] exact = ReferenceFrontend.Spectrum(samples)[1..256];
        double noise = exact.Select((bin, i) =>
            (bin - new Complex(spectrum[1 + i], spectrum[RealFft.Imaginary + 1 + i]) * 8).Magnitude)
            .Sum(error => error * error);
        Assert.InRange(10 * Math.Log10(exact.Sum(bin => bin.Magnitude * bin.Magnitude) / noise), 57, 200);
    }

    [Theory]
    [InlineData(0.002, 0)]
    [InlineData(1, 0)]
    [InlineData(0.01, 20000)]
    [InlineData(20, 0)]
    public void Bands_match_the_reference_at_any_level_and_offset(double gain, int offset)
    {
        short[] word = Inputs.DriveWord(1);
        short[] samples = Signals.Make(word.Length, i => word[i] * gain + offset);
        var decibels = new Errors();
        foreach ((short[] frame, short[] bandsQ8) in Signals.FramesOf(samples).Zip(Stages.BandsQ8(samples)))
        {
            foreach ((int band, double exact) in ExactBands(frame).Index())
            {
                decibels.Add(
                    Errors.DecibelsPerNat
                        * (bandsQ8[band] / 256.0 - Math.Max(exact, Front.Mel.Bands[band].FloorQ8 / 256.0)));
            }
        }

        decibels.AssertWithin(rms: 0.015, worst: 0.1);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1000)]
    [InlineData(5000)]
    public void Bands_down_to_50_dB_under_a_loud_tone_keep_their_level(double hertz)
    {
        short[] hiss = Signals.Noise(8000, 10, seed: 1);
        short[] samples =
            Signals.Make(hiss.Length, i => hiss[i] + 20000 * Math.Sin(Math.Tau * hertz * i / Signals.Rate));
        var decibels = new Errors();
        foreach ((short[] frame, short[] bandsQ8) in Signals.FramesOf(samples).Zip(Stages.BandsQ8(samples)))
        {
            double[] exact = Array.ConvertAll(ExactBands(frame), y => Errors.DecibelsPerNat * y);
            foreach ((int band, double level) in exact.Index().Where(each => each.Item > exact.Max() - 50))
            {
                decibels.Add(Errors.DecibelsPerNat * bandsQ8[band] / 256 - level);
            }
        }

        decibels.AssertWithin(rms: 0.25, worst: 1);
    }

    [Theory]
    [MemberData(nameof(Signals.ExtremeNames), MemberType = typeof(Signals))]
    public void The_loudest_band_of_an_extreme_signal_matches_the_reference(string name)
    {
        short[] samples = Signals.Extremes[name][..6000];
        foreach ((short[] frame, short[] bandsQ8) in Signals.FramesOf(samples).Zip(Stages.BandsQ8(samples)))
        {
            double exact = ExactBands(frame)
                .Zip(Front.Mel.Bands, (y, band) => Math.Max(y, band.FloorQ8 / 256.0)).Max();
            Assert.Equal(exact, Stages.FromQ8(bandsQ8).Max(), tolerance: 0.05);
        }
    }

    [Fact]
    public void The_floor_of_each_band_is_the_rounding_noise_of_16_bit_samples()
    {
        // Uniform noise 1000 steps wide has a million times the power of rounding.
        var random = new Random(1);
        short[][] frames = Stages.BandsQ8(Signals.Make(10 * Signals.Rate, _ => 1000 * (random.NextDouble() - 0.5)));
        foreach ((int band, MelBand filter) in Front.Mel.Bands.Index())
        {
            Assert.Equal(
                Math.Log(frames.Average(frame => Math.Exp(frame[band] / 256.0)) / 1e6), filter.FloorQ8 / 256.0, 0.1);
        }
    }

    [Fact]
    public void Cepstra_match_the_reference()
    {
        var random = new Random(1);
        var errors = new Errors();
        short[] cepstraQ5 = new short[Frames.CepstrumCount];
        for (int trial = 0; trial < 500; trial++)
        {
            short[] bandsQ8 = random.Shorts(Frames.BandStride, -2500, 0);
            Front.Dct.Apply(bandsQ8, cepstraQ5);
            foreach ((double exact, short ownQ5) in ReferenceFrontend.Cepstra(Stages.FromQ8(bandsQ8)).Zip(cepstraQ5))
            {
                errors.Add(ownQ5 / 32.0 - exact);
            }
        }

        errors.AssertWithin(rms: 0.012, worst: 0.03);
    }

    [Fact]
    public void Vector_kernels_equal_their_scalar_twins()
    {
        Stages.NeedVectors();
        foreach (short[] frame in Signals.Extremes.Values.Append(Inputs.DriveWord(0)).SelectMany(Signals.FramesOf))
        {
            (int offset, int[] wide) = (SampleRange.Of(frame).Offset, new int[Frames.Length]);
            Assert.Equal(new SampleRange(frame.Min(), frame.Max(), frame.Skip(1).Sum(x => x)), SampleRange.Of(frame));
            short[] scalar = new short[RealFft.ArrayLength], vector = new short[RealFft.ArrayLength];
            Assert.Equal(
                Front.Window.ApplyScalar(frame, offset, ModelTables.Math, wide, scalar),
                Front.Window.ApplyVector(frame, offset, ModelTables.Math, wide, vector));
            Assert.Equal(scalar, vector);
            Assert.InRange(Math.Sqrt(vector.Sum(value => value * value)), 0, RealFft.LargestNorm);

            short[] scalarBins = new short[RealFft.ArrayLength], vectorBins = new short[RealFft.ArrayLength];
            Front.Fft.TransformScalar(scalar, scalarBins);
            Front.Fft.TransformVector(vector, vectorBins);
            Assert.Equal(scalarBins, vectorBins);

            int[] scalarPowers = new int[Frames.BandCount], vectorPowers = new int[Frames.BandCount];
            Front.Mel.PowersScalar(scalarBins, scalarPowers);
            Front.Mel.PowersVector(vectorBins, vectorPowers);
            Assert.Equal(scalarPowers, vectorPowers);
        }
    }

    [Fact]
    public void The_framer_gives_the_same_frames_for_any_chunks()
    {
        var random = new Random(1);
        short[] samples = Signals.Noise(5000, 1000, seed: 1);
        var framer = new Framer();
        var frames = new List<short[]>();
        for (int start = 0, length; start < samples.Length; start += length)
        {
            length = Math.Min(random.Next(600), samples.Length - start);
            ReadOnlySpan<short> chunk = samples.AsSpan(start, length);
            while (framer.Fill(ref chunk))
            {
                frames.Add(framer.Frame.ToArray());
            }
        }

        Assert.Equal(Signals.FramesOf(samples), frames);
    }

    /// <summary>Clipped frames are mended by the core, which <see cref="DeclipperTests"/> checks.</summary>
    private static double[] ExactBands(short[] frame) => Declipper.IsClipped(SampleRange.Of(frame))
        ? ReferenceFrontend.Bands([.. new Declipper().Mend(frame).ToArray().Select(x => x << Declipper.HeadroomBits)])
        : ReferenceFrontend.Bands([.. frame]);
}
