using Earshot.WakeWord;

namespace Earshot.Tests.Unit.Core.Enhancement;

public class RecognitionUnderEchoTests
{
    private static readonly RecognizerOptions Mono = new() { ReferenceChannels = 1 };

    [Fact]
    public void The_library_hears_under_the_devices_music_only_with_its_reference()
    {
        var recognizer = new Recognizer(Model.BuiltIn, Mono);
        List<Recognition> heard = [];
        recognizer.Recognized += (_, command) => heard.Add(command);

        recognizer.AcceptWithReference(LoudDrive.Microphone, LoudDrive.Played);
        recognizer.Finish();

        Assert.Equal(Inputs.DriveWords, heard.Texts());
        Assert.DoesNotContain(Stages.Recognize(LoudDrive.Microphone), each => each.Kind == EventKind.Command);
    }

    [Fact]
    public void A_model_of_whole_utterances_hears_under_it_too() => Assert.Equal(
        Inputs.DriveWords,
        EchoScene.Recognize(Inputs.Gaussians, Mono, LoudDrive.Microphone, LoudDrive.Played)
            .Where(each => each.Kind == EventKind.Command).Texts());

    [Theory]
    [InlineData(0, 1)]
    [InlineData(40, 0.1)]
    [InlineData(300, 1)]
    public void The_devices_own_words_give_no_event_from_the_first_on(double delayMs, double volume)
    {
        short[] hiss = Signals.Noise(Inputs.Drive.Length, 20, seed: 1);
        short[] microphone = new EchoScene { DelayMs = delayMs, Volume = _ => volume }.Record(Inputs.Drive, hiss);
        var options = new RecognizerOptions { ReferenceChannels = 1, Partial = true };

        Assert.InRange(Stages.Recognize(microphone).Count, 6, 8);
        Assert.All(Enumerable.Range(0, 8), word => Assert.Empty(EchoScene.Recognize(
            Model.BuiltIn, options, microphone[(17_000 + word * 25_600)..], Inputs.Drive[(17_000 + word * 25_600)..])));
    }

    [Fact]
    public void A_driver_who_says_what_the_device_is_saying_is_not_taken_for_it()
    {
        static IEnumerable<short> Words(string voice) =>
            Inputs.DriveWords.SelectMany(word => Speech.Of(word, voice).Concat(Speech.Pause(2)).Take(2 * Signals.Rate));

        short[] played = [.. EchoScene.Music(seconds: 3), .. Speech.Pause(1), .. Words("slt")];
        short[] driver = Speech.Stream(Speech.Pause(3), [.. Words("rms")]);
        short[] microphone = new EchoScene().Record(played, driver);

        List<Recognition> heard = EchoScene.Recognize(Model.BuiltIn, Mono, microphone, played);

        Assert.Equal(Inputs.DriveWords, heard.Texts());
        Assert.InRange(heard.Count(each => each.Kind == EventKind.Command), 5, 8);
    }

    [Fact]
    public void Music_that_starts_and_is_cancelled_a_moment_later_is_no_word()
    {
        for (int seed = 1; seed <= 12; seed++)
        {
            short[] played = [.. Speech.Pause(1), .. EchoScene.Music(seconds: 2, seed)];
            short[] hiss = Signals.Noise(played.Length, 40, seed);
            short[] microphone = new EchoScene { Room = EchoScene.RoomOf(seed) }.Record(played, hiss);

            Assert.Empty(EchoScene.Recognize(Model.BuiltIn, Mono, microphone, played));
        }
    }

    [Fact]
    public void A_silent_missing_or_unrelated_reference_changes_no_result()
    {
        List<Recognition> expected = Stages.Recognize(Inputs.Drive);

        Assert.Equal(expected, Stages.Recognize(Inputs.Drive, Mono));
        Assert.All(
            [[], new short[Inputs.Drive.Length], LoudDrive.Played[..Inputs.Drive.Length]],
            reference => Assert.Equal(expected, EchoScene.Recognize(Model.BuiltIn, Mono, Inputs.Drive, reference)));
    }

    [Fact]
    public void Nothing_is_allocated_per_block()
    {
        short[] played = EchoScene.Interleave(LoudDrive.Played, EchoScene.Music(seconds: 16, seed: 2));
        short[] microphone =
            new EchoScene { Ppm = 50 }.Record(LoudDrive.Played, Signals.Noise(played.Length, 300, seed: 1));
        var stream = new RecognitionStream(Model.BuiltIn, new() { ReferenceChannels = 2 });
        long Play()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            stream.AcceptWithReference(microphone, played);
            stream.Finish();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Play();

        Assert.Equal(0, Play());
    }

    [Fact]
    public void A_reference_that_does_not_suit_the_options_is_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new RecognizerOptions { ReferenceChannels = 3 });
        Assert.Throws<ArgumentException>(() => new Recognizer(Model.BuiltIn).AcceptWithReference([1], [1]));
        Assert.Throws<ArgumentException>(
            () => new Recognizer(Model.BuiltIn, new() { ReferenceChannels = 2 }).AcceptWithReference([1], [1]));
    }
}
