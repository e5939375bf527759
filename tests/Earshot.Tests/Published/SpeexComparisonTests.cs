using System.Globalization;
using System.Runtime.InteropServices;

namespace Earshot.Tests.Published;

/// <summary>tools/scripts/compare-speexdsp.py.</summary>
public sealed class SpeexComparisonTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Both_remove_the_echo_of_music_and_Earshot_removes_more()
    {
        short[] microphone =
            new EchoScene().Record(LoudDrive.Played, Signals.Noise(LoudDrive.Played.Length, 8, seed: 1));

        string[] cells = Compare(LoudDrive.File(microphone, LoudDrive.Played)).Succeeded().OutputLines[^1].Split('|');

        double theirs = double.Parse(cells[3], CultureInfo.InvariantCulture);
        Assert.InRange(theirs, 8, 30);
        Assert.InRange(double.Parse(cells[2], CultureInfo.InvariantCulture), theirs, 30);
    }

    [Fact]
    public void A_recording_without_a_reference_is_refused() =>
        Compare(Wav.Of(Inputs.Drive)).Refused(1, "stereo", "sox");

    private Call Compare(byte[] recording)
    {
        string program = Inputs.X64Program;
        Assert.SkipUnless(NativeLibrary.TryLoad("libspeexdsp.so.1", out _), "Install Debian's libspeexdsp1.");
        string script = Repository.PathOf("tools/scripts/compare-speexdsp.py");
        return Call.Process([script, _scratch.Write("a.wav", recording), "--earshot", program]);
    }
}
