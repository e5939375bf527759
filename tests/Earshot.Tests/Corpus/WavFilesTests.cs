using System.Globalization;
using Earshot.Audio;
using Earshot.Audio.Containers;
using Earshot.Audio.Conversion;
using Earshot.Tests.Unit.Audio;
using NAudio.Wave;

namespace Earshot.Tests.Corpus;

public class WavFilesTests
{
    [Fact]
    public void Other_projects_files_are_read_as_libsndfile_reads_them()
    {
        string[][] rows =
            [.. File.ReadLines(Path.Combine(Inputs.WavFiles, "expected.tsv")).Skip(1).Select(line => line.Split('\t'))];
        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            byte[] file = File.ReadAllBytes(Path.Combine(Inputs.WavFiles, row[0]));
            double[] expected = [.. row[1..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            var source = new WaveSource(new PeekableInput(new MemoryStream(file)));
            AudioFormat format = source.Format;
            byte[] bytes = new byte[file.Length * format.FrameBytes];
            int frames = source.Read(bytes) / format.FrameBytes;
            float[] samples = new float[frames * format.Channels];
            SampleDecoder.Decode(bytes, format with { Channels = 1 }, 0, samples);

            Assert.Equal(expected[..3], new double[] { format.Rate, format.Channels, frames });
            Assert.Null(source.Warning);
            Assert.Equal(Math.Ceiling(frames * 16000.0 / format.Rate), Reading.Of(file).Samples.Length);

            // Where a header contradicts itself, libsndfile's peak is a guess.
            if (!row[0].Contains("4byte", StringComparison.Ordinal))
            {
                Assert.Equal(expected[3], samples.Append(0).Max(Math.Abs), tolerance: 1e-5);
            }
        });
    }
}
