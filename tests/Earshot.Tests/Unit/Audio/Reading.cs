using Earshot.Audio;

namespace Earshot.Tests.Unit.Audio;

/// <summary>All that an <see cref="AudioReader"/> makes of an input.</summary>
internal sealed record Reading(short[] Samples, string? Warning)
{
    public static Reading Of(byte[] file) => Of(AudioReader.Open(new MemoryStream(file)));

    /// <summary>Arriving, and asked for, in awkward pieces.</summary>
    public static Reading OfPipe(byte[] stream) => Of(AudioReader.Open(new Pipe(stream)), blockLength: 7);

    public static Reading Of(AudioReader reader, int blockLength = 4096)
    {
        using (reader)
        {
            var samples = new List<short>();
            Span<short> block = new short[blockLength];
            while (reader.Read(block) is > 0 and int count)
            {
                samples.AddRange(block[..count]);
            }

            return new Reading([.. samples], reader.Warning);
        }
    }

    public void AssertIs(short[] expected)
    {
        Assert.Equal(expected, Samples);
        Assert.Null(Warning);
    }
}
