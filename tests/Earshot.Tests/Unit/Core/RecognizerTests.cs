using Earshot.Features;

namespace Earshot.Tests.Unit.Core;

public class RecognizerTests
{
    private const int Rate = Signals.Rate;

    private static readonly RecognizerOptions Single = new() { SingleUtterance = true, Threshold = 0 };

    [Fact]
    public void Each_command_in_a_drive_is_heard_at_its_time()
    {
        List<Recognition> heard = Stages.Recognize(Inputs.Drive);

        Assert.Equal(Inputs.DriveWords, heard.Texts());
        foreach ((int index, Recognition command) in heard.Index())
        {
            Assert.InRange(command.Start.TotalSeconds - 1.6 * index, 1, 1.45);
            Assert.InRange((command.End - command.Start).TotalSeconds, 0.15, 0.8);
            Assert.InRange(command.Confidence, 0.5, 1);
        }
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(159, false)]
    [InlineData(160, false)]
    [InlineData(401, false)]
    [InlineData(16001, false)]
    [InlineData(7, true)]
    public void Chunk_size_does_not_change_the_result(int size, bool wholeStream)
    {
        var options = new RecognizerOptions { SingleUtterance = wholeStream, Threshold = 0 };
        var recognizer = new Recognizer(Model.BuiltIn, options);
        var heard = new List<Recognition>();
        recognizer.Recognized += (_, recognition) => heard.Add(recognition);
        foreach (short[] chunk in Inputs.Drive.Chunk(size))
        {
            recognizer.Accept(chunk);
            recognizer.Accept([]);
        }

        recognizer.Finish();
        Assert.NotEmpty(heard);
        Assert.Equal(Stages.Recognize(Inputs.Drive, options), heard);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_stream_does_not_depend_on_those_before_it(bool wholeStream)
    {
        var options = new RecognizerOptions { SingleUtterance = wholeStream, Threshold = 0 };
        var recognizer = new Recognizer(Model.BuiltIn, options);
        var heard = new List<Recognition>();
        recognizer.Recognized += (_, recognition) => heard.Add(recognition);
        short[] word = Inputs.DriveWord(3);
        short[] faint =
            [.. word.Zip(Signals.Noise(word.Length, 2500, seed: 1), (speech, noise) => (short)(speech + noise))];
        foreach (short[] before in Signals.Extremes.Values.Append(Inputs.Drive[..21_234]).Append(new short[3]))
        {
            recognizer.Accept(before);
            recognizer.Finish();
            heard.Clear();
            recognizer.Accept([.. word, .. faint]);
            recognizer.Finish();
            Assert.Equal(Stages.Recognize([.. word, .. faint], options), heard);
        }
    }

    [Theory]
    [InlineData(0.0316)]
    [InlineData(0.005)]
    [InlineData(1.55)] // Full scale.
    [InlineData(2.4)] // The 4 dB of clipping that training covers.
    public void Level_does_not_change_the_words(double gain) =>
        Assert.Equal(Inputs.DriveWords, Stages.Recognize(Inputs.Drive.Scaled(gain)).Texts());

    [Theory]
    [MemberData(nameof(Signals.ExtremeNames), MemberType = typeof(Signals))]
    public void An_extreme_signal_overflows_nothing_and_leaves_the_stream_usable(string name)
    {
        // A debug build throws on any scalar overflow, and other tests hold the vector kernels to the scalar ones.
        short[] extreme = Signals.Extremes[name];
        Assert.InRange(Assert.Single(Stages.Recognize(extreme, Single)).Confidence, 0, 1);
        Assert.Equal(Inputs.DriveWords[1..], Stages.Recognize([.. extreme, .. Inputs.Drive]).Texts()[^7..]);
    }

    [Fact]
    public void Silence_and_steady_noise_give_nothing()
    {
        Assert.Empty(Stages.Recognize([]));
        Assert.Empty(Stages.Recognize([], Single));
        Assert.Empty(Stages.Recognize(new short[5 * Rate]));
        Assert.Empty(Stages.Recognize(Signals.Noise(60 * Rate, 500, seed: 1)));
        Assert.Empty(Stages.Recognize(new short[Rate], new RecognizerOptions { SingleUtterance = true }));
    }

    [Fact]
    public void A_word_is_found_from_the_first_sample_to_the_last()
    {
        foreach (Recognition command in Stages.Recognize(Inputs.Drive))
        {
            // Times count hops, and the last frame is longer than its hop.
            int end = (int)Math.Round(command.End.TotalSeconds * Rate) + Frames.Length - Frames.Hop;
            short[] word = Inputs.Drive[(int)Math.Round(command.Start.TotalSeconds * Rate)..end];
            Recognition heard = Assert.Single(Stages.Recognize(word));
            Assert.InRange(heard.Start.TotalSeconds, 0, 0.05);
            Assert.InRange((double)word.Length / Rate - heard.End.TotalSeconds, 0, 0.1);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(29)]
    [InlineData(45)]
    [InlineData(80)]
    public void A_single_utterance_is_found_anywhere_in_a_long_recording(int second)
    {
        // A word with no "s", which this hiss can mask.
        short[] word = Inputs.DriveWord(2), noise = Signals.Noise(82 * Rate, 400, seed: 1);
        short[] road = [.. Inputs.Drive[..Rate], .. Inputs.Drive[..Rate].Reverse()];
        short[] samples = Signals.Make(noise.Length, i =>
            noise[i] + (i - second * Rate is >= 0 and var at && at < word.Length ? word[at] : road[i % road.Length]));
        int from = Math.Max(second - 2, 0);

        Recognition heard = Assert.Single(Stages.Recognize(samples, Single));
        Recognition alone = Assert.Single(Stages.Recognize(samples[(from * Rate)..((second + 2) * Rate)], Single));

        Assert.Equal("right", heard.Text);
        Assert.Equal(alone.Text, heard.Text);
        Assert.Equal(from + alone.Start.TotalSeconds, heard.Start.TotalSeconds, tolerance: 0.02);
        Assert.InRange(heard.Start.TotalSeconds - second, 0.5, 1);
    }

    [Fact]
    public void Sound_that_never_pauses_is_cut_at_the_longest_utterance()
    {
        short[] noise = Signals.Noise(70 * Rate, 100, seed: 1);
        short[] chatter = Signals.Make(noise.Length, i => noise[i] * (i / 2400 % 2 == 0 ? 1 : 30));
        Assert.Equal(3, Stages.Recognize(chatter, new() { Threshold = 0 }, Inputs.Gaussians).Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Nothing_is_allocated_per_frame(bool wholeStream)
    {
        var recognizer =
            new Recognizer(Model.BuiltIn, new RecognizerOptions { SingleUtterance = wholeStream, Threshold = 0 });
        int resultCount = 0;
        recognizer.Recognized += (_, _) => resultCount++;
        long BytesFor(short[] samples)
        {
            resultCount = 0;
            long before = GC.GetAllocatedBytesForCurrentThread();
            recognizer.Accept(samples);
            recognizer.Finish();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        short[] samples = [.. Inputs.Drive, .. Inputs.Drive, .. Inputs.Drive];
        BytesFor(samples);

        // Over 4,000 frames, one object in each would come to 100 KB.
        long bytes = BytesFor(samples);
        Assert.InRange(bytes, 1, 800 * resultCount);
        Assert.Equal(
            wholeStream ? bytes : 0,
            BytesFor(wholeStream ? Inputs.DriveWord(7) : Signals.Noise(20 * Rate, 300, seed: 1)));
    }

    [Fact]
    public void The_threshold_drops_exactly_the_results_below_it()
    {
        short[] noise = Signals.Noise(Inputs.Drive.Length, 2500, seed: 1);
        short[] samples = Signals.Make(noise.Length, i => Inputs.Drive[i] + noise[i]);
        List<Recognition> all = Stages.Recognize(samples, new RecognizerOptions { Threshold = 0 });
        double threshold = all.Select(heard => heard.Confidence).Distinct().Order().ElementAt(1);

        Assert.Equal(
            all.Where(heard => heard.Confidence >= threshold),
            Stages.Recognize(samples, new RecognizerOptions { Threshold = threshold }));
    }

    [Fact]
    public void A_handler_that_throws_loses_no_other_result()
    {
        var recognizer = new Recognizer(Model.BuiltIn);
        var heard = new List<Recognition>();
        recognizer.Recognized += (_, recognition) =>
        {
            heard.Add(recognition);
            ObjectDisposedException.ThrowIf(heard.Count == 2, this);
        };

        Assert.Throws<ObjectDisposedException>(() => recognizer.Accept(Inputs.Drive));
        recognizer.Finish();
        Assert.Equal(Inputs.DriveWords, heard.Texts());
    }

    [Fact]
    public void Options_out_of_range_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new RecognizerOptions { Threshold = 1.01 });
        Assert.Throws<ArgumentOutOfRangeException>(() => new RecognizerOptions { Threshold = double.NaN });
        Assert.Throws<ArgumentOutOfRangeException>(() => new RecognizerOptions { WakeDuration = TimeSpan.Zero });
        Assert.Throws<ArgumentOutOfRangeException>(() => new RecognizerOptions { WakeDuration = TimeSpan.MaxValue });
    }
}
