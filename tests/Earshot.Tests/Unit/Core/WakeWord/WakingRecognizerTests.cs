namespace Earshot.Tests.Unit.Core.WakeWord;

/// <summary>The wake phrase in audio, through the library's own events.</summary>
public class WakingRecognizerTests
{
    private const int Rate = Signals.Rate;

    private static readonly List<Recognition> DriveCommands = Stages.Recognize(Inputs.Drive);

    [Theory]
    [InlineData(1)]
    [InlineData(401)]
    [InlineData(int.MaxValue)]
    public void Commands_count_for_five_seconds_of_the_stream_however_it_is_cut(int chunkSize)
    {
        var ear = new Ear(new() { WakePhrase = "left" });
        ear.Hear(Inputs.Drive, chunkSize);

        Assert.Equal("-go !left right up down timeout -yes -no -stop", ear.Events);
        Assert.Equal([DriveCommands[1].End + TimeSpan.FromSeconds(5)], ear.Timeouts);
    }

    [Theory]
    [InlineData(0.05, "go left", "!go left")]
    [InlineData(0.8, "go left", "!go left")]
    [InlineData(0.05, "go go right", "!go right")]
    [InlineData(0.8, "go go right", "!go !go right")]
    public void The_command_may_follow_with_or_without_a_pause(double pause, string said, string expected)
    {
        var ear = new Ear(new() { WakePhrase = "go" });
        ear.Hear(Say(said, pause));
        Assert.Equal(expected, ear.Events);
    }

    [Fact]
    public void A_command_in_the_same_breath_has_its_own_times_and_meaning()
    {
        Model model = Phrasebook.Of("wake: yes go", "steer: left{side}", "steer: right{side} down{tilt}");
        var ear = new Ear(new() { WakePhrase = "yes go", Threshold = 0 }, model);
        ear.Hear(Say("yes go right down", pause: 0.05));

        Assert.Equal("!yes go right down", ear.Events);
        (Recognition wake, Recognition command) = (ear.Heard[0], ear.Heard[1]);
        Assert.Equal(("right down", "steer", "down"), (command.Text, command.Intent, command.Slots["tilt"]));
        Assert.InRange((command.Start - wake.End).TotalSeconds, 0, 0.2);
    }

    [Fact]
    public void A_command_that_starts_in_time_may_end_late()
    {
        TimeSpan untilMidWord = DriveCommands[1].Start + TimeSpan.FromSeconds(0.15) - DriveCommands[0].End;
        var ear = new Ear(new() { WakePhrase = "go", WakeDuration = untilMidWord });
        ear.Hear(Inputs.Drive[..(4 * Rate)]);

        Assert.Equal("!go left timeout", ear.Events);
        Assert.Equal([ear.Heard[1].End], ear.Timeouts);
    }

    [Theory]
    [InlineData("go left", 5, "!go left")]
    [InlineData("go left", 0.5, "!go timeout -left")]
    [InlineData("left", 5, "-left")]
    public void A_single_utterance_must_hold_its_own_wake_phrase(string said, double seconds, string expected)
    {
        var ear = new Ear(
            new() { WakePhrase = "go", WakeDuration = TimeSpan.FromSeconds(seconds), SingleUtterance = true });
        ear.Hear(Say(said, pause: 0.8));
        Assert.Equal(expected, ear.Events);
    }

    [Fact]
    public void Each_stream_starts_asleep_and_at_time_zero()
    {
        var ear = new Ear(new() { WakePhrase = "go", WakeDuration = TimeSpan.FromSeconds(2) });
        ear.Hear(Inputs.DriveWord(0));
        ear.Hear(Inputs.DriveWord(1));
        ear.Hear(Inputs.Drive[..(4 * Rate)]);

        Assert.Equal("!go -left !go left timeout", ear.Events);
        Assert.Equal([ear.Heard[2].End + TimeSpan.FromSeconds(2)], ear.Timeouts);
    }

    [Fact]
    public void Waiting_for_a_command_allocates_nothing()
    {
        var options = new RecognizerOptions { WakePhrase = "go", WakeDuration = TimeSpan.FromHours(1) };
        var recognizer = new RecognitionStream(Model.BuiltIn, options);
        recognizer.Accept(Inputs.DriveWord(0));
        short[] silence = new short[20 * Rate];
        recognizer.Accept(silence);

        long before = GC.GetAllocatedBytesForCurrentThread();
        recognizer.Accept(silence);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(recognizer.IsAwake);
    }

    /// <summary>Words of the drive, with this many seconds of its noise between them.</summary>
    private static short[] Say(string words, double pause)
    {
        static int SampleAt(TimeSpan time) => (int)(time.TotalSeconds * Rate);
        short[] noise = Inputs.Drive[..Rate];
        IEnumerable<short> speech = words.Split(' ')
            .Select(word => DriveCommands.Single(command => command.Text == word))
            .Select(word => Inputs.Drive[SampleAt(word.Start)..SampleAt(word.End)])
            .SelectMany(samples => samples.Concat(noise[..(int)(pause * Rate)]));
        return [.. noise, .. speech, .. noise];
    }

    /// <summary>Notes a recognizer's events: "!" before the wake phrase, and "-" before what is rejected.</summary>
    private sealed class Ear
    {
        private readonly Recognizer _recognizer;
        private readonly List<string> _events = [];

        public Ear(RecognizerOptions options, Model? model = null)
        {
            _recognizer = new Recognizer(model ?? Model.BuiltIn, options);
            _recognizer.Recognized += (_, heard) => Note("", heard);
            _recognizer.Rejected += (_, heard) => Note("-", heard);
            _recognizer.Woke += (_, heard) => Note("!", heard);
            _recognizer.TimedOut += (_, time) =>
            {
                _events.Add("timeout");
                Timeouts.Add(time);
            };
        }

        public string Events => string.Join(' ', _events);

        public List<Recognition> Heard { get; } = [];

        public List<TimeSpan> Timeouts { get; } = [];

        public void Hear(short[] samples, int chunkSize = int.MaxValue)
        {
            foreach (short[] chunk in samples.Chunk(chunkSize))
            {
                _recognizer.Accept(chunk);
            }

            _recognizer.Finish();
        }

        private void Note(string mark, Recognition heard)
        {
            _events.Add(mark + heard.Text);
            Heard.Add(heard);
        }
    }
}
