using Earshot.Host.Capture;
using Earshot.Text;

namespace Earshot.Tests.Unit.Host.Capture;

public sealed class CaptureLoopTests
{
    private readonly List<string> _told = [];
    private readonly List<short> _stream = [];

    [Fact]
    public void Every_sample_keeps_its_time_through_overruns_and_unplugging()
    {
        // Each sample is its time in hundredths of a second, from 1.
        ScriptedMicrophone microphone = new(Signals.Make(200 * Signals.Rate, at => 1 + at / 160));
        foreach (int second in Enumerable.Range(1, 90))
        {
            microphone.OverrunAt(second, lasting: 0.137);
        }

        microphone.UnplugBetween(100, 163.3);
        Run(microphone);

        int[] errors = [.. _stream.Select((sample, at) => sample == 0 ? 0 : sample - (1 + at / 160))];
        Assert.InRange(errors.Max(Math.Abs), 0, 2);
        Assert.InRange(_stream.Count(sample => sample == 0) / (double)Signals.Rate, 90 * 0.137 + 63, 90 * 0.137 + 65);
        Assert.False(microphone.IsOpen);
    }

    [Fact]
    public void A_trouble_is_told_once_however_long_it_lasts_and_again_when_it_returns()
    {
        ScriptedMicrophone microphone = Hissing(seconds: 100);
        microphone.UnplugBetween(1, 80);
        microphone.UnplugBetween(90, 90.5);
        Run(microphone);

        const string Listening = "listening to mic (scripted)", Gone = "mic: gone (waiting for it)";
        Assert.Equal([Listening, Gone, "mic: missing (waiting for it)", Listening, Gone, Listening], _told);
    }

    [Fact]
    public void Overruns_are_told_once_a_minute()
    {
        ScriptedMicrophone microphone = Hissing(seconds: 100);
        foreach (int second in Enumerable.Range(1, 90))
        {
            microphone.OverrunAt(second, lasting: 0.1);
        }

        Run(microphone);

        Assert.Collection(
            _told[1..], line => Assert.Matches(@"\(1 so far", line), line => Assert.Matches(@"\(61 so far", line));
    }

    [Fact]
    public void A_microphone_missing_at_the_start_is_an_error_unless_it_is_to_be_waited_for()
    {
        ScriptedMicrophone microphone = Hissing(seconds: 10);
        microphone.UnplugBetween(0, 7);

        Assert.Equal("mic: missing", Assert.Throws<InputException>(() => Run(microphone)).Message);
        Run(microphone, waitAtStart: true);
        Assert.Equal(["mic: missing (waiting for it)", "listening to mic (scripted)"], _told);
        Assert.Equal(3, _stream.Count / (double)Signals.Rate, tolerance: 0.03);
    }

    [Fact]
    public void Zeros_get_one_warning_even_if_the_device_is_opened_again()
    {
        ScriptedMicrophone microphone = new(new short[100 * Signals.Rate]);
        microphone.UnplugBetween(20, 21);
        Run(microphone);

        Assert.Single(_told, line => line.Contains("only zeros", StringComparison.Ordinal));
    }

    private static ScriptedMicrophone Hissing(int seconds) => new(Signals.Make(seconds * Signals.Rate, at => at % 3));

    private void Run(ScriptedMicrophone microphone, bool waitAtStart = false) =>
        new CaptureLoop(microphone.Open, block => _stream.AddRange(block.Samples[..block.Count]), _told.Add, microphone)
            .Run(waitAtStart, microphone.End);
}
