using Earshot.Audio;
using Earshot.Audio.Conversion;

namespace Earshot.Tests.Unit.Audio;

public class SampleDecoderTests
{
    [Theory]
    [InlineData("s8")]
    [InlineData("s16le")]
    [InlineData("s24le")]
    [InlineData("s32le")]
    [InlineData("f32le")]
    public void A_run_of_frames_decodes_as_each_does_alone(string name) => Assert.All([1, 2, 3, 4, 8, 9], channels =>
    {
        const int Frames = 203;
        var format = new AudioFormat(SampleFormat.Named(name)!.Value, 16000, channels);
        byte[] bytes = Noise(Frames * format.FrameBytes);
        for (int channel = 0; channel < channels; channel++)
        {
            float[] together = new float[Frames], alone = new float[Frames];
            SampleDecoder.Decode(bytes, format, channel, together);
            for (int i = 0; i < Frames; i++)
            {
                SampleDecoder.Decode(bytes.AsSpan(i * format.FrameBytes), format, channel, alone.AsSpan(i, 1));
            }

            Assert.Equal(alone, together);
        }
    });

    [Theory]
    [InlineData("s16le", 1, -1)]
    [InlineData("s16le", -1, -1)]
    [InlineData("s32le", 1, 1)]
    [InlineData("s32le", -1, 1)]
    public void Two_channels_summed_in_one_pass_equal_their_decoded_average(string name, int leftSign, int rightSign) =>
        Assert.All([8, 9, 80, 220, 882], frames =>
        {
            var format = new AudioFormat(SampleFormat.Named(name)!.Value, 16000, 2);
            byte[] bytes = Noise(frames * format.FrameBytes);
            float[] left = new float[frames], right = new float[frames], mono = new float[frames];
            SampleDecoder.Decode(bytes, format, 0, left);
            SampleDecoder.Decode(bytes, format, 1, right);
            StereoSum.Average(bytes, [leftSign, rightSign], mono);

            Assert.Equal(left.Zip(right, (one, other) => (leftSign * one + rightSign * other) / 2), mono);
        });

    private static byte[] Noise(int length)
    {
        byte[] bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        return bytes;
    }
}
