using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;

namespace Earshot.Tests.Corpus;

/// <summary>With endpointing and rejection, real commands are heard whatever their sound runs into.</summary>
public class StreamEdgesTests
{
    private const int Rate = Signals.Rate;

    private static readonly Lazy<Clip[]> Clips =
        new(() => Loaded.Clips(Path.Combine(Inputs.TestSplit, "commands.tsv")));

    private static readonly Lazy<double> AsRecorded = new(() => HitsInFiles(samples => samples));

    [Fact]
    public void Speech_may_start_at_the_first_sample_and_end_at_the_last() =>
        Figure.AtLeast(AsRecorded.Value - 3, HitsInFiles(LoudPart));

    [Fact]
    public void Digital_silence_may_come_before_between_and_after()
    {
        const int Slot = 2 * Rate;
        short[] stream = new short[(Clips.Value.Length + 1) * Slot];
        foreach ((int index, Clip clip) in Clips.Value.Index())
        {
            clip.Samples.CopyTo(stream, index * Slot + Rate / 2);
        }

        ILookup<int, Recognition> slots =
            Stages.Recognize(stream).ToLookup(heard => (int)(heard.Start.TotalSeconds * Rate / Slot));

        Figure.AtLeast(AsRecorded.Value - 1, Hits(index => slots[index]));
    }

    [Fact]
    public void Speech_may_be_clipped_by_12_dB() =>
        Figure.AtLeast(AsRecorded.Value - 3, HitsInFiles(samples => samples.AtFullScale().Scaled(4)));

    [Fact]
    public void The_tail_of_a_command_is_seldom_rejected_as_an_utterance_of_its_own()
    {
        var recognizer = new Recognizer(Model.BuiltIn);
        (bool wasAccepted, int tailCount) = (false, 0);
        recognizer.Recognized += (_, _) => wasAccepted = true;
        recognizer.Rejected += (_, _) => tailCount += wasAccepted ? 1 : 0;
        foreach (Clip clip in Clips.Value)
        {
            wasAccepted = false;
            recognizer.Accept(clip.Samples);
            recognizer.Finish();
        }

        Figure.AtMost(3, 100.0 * tailCount / Clips.Value.Length);
    }

    private static short[] LoudPart(short[] samples)
    {
        (int start, int end) = Waveform.LoudPart(Waveform.FromPcm(samples));
        return samples[start..end];
    }

    private static double HitsInFiles(Func<short[], short[]> change) =>
        Hits(index => Stages.Recognize(change(Clips.Value[index].Samples)));

    private static double Hits(Func<int, IEnumerable<Recognition>> heardFor) =>
        Clips.Value.Index().Average(each => heardFor(each.Index).Texts().SequenceEqual(each.Item.Row.Words) ? 100 : 0);
}
