using Earshot.Tests.Unit.Host.Capture;

namespace Earshot.Tests.Published;

public sealed class SignalTests : IDisposable
{
    private readonly AlsaSetup _alsa = new();

    public void Dispose() => _alsa.Dispose();

    [Theory]
    [InlineData("TERM")]
    [InlineData("INT")]
    [InlineData("HUP")]
    public void A_signal_ends_listening_with_0(string signal)
    {
        _alsa.AddFile("default", AlsaSetup.Drive("S16_LE", 16000, 1));
        using var running = new Running([Inputs.X64Program, "listen", "--threshold", "0"], _alsa.Variable);

        Assert.Equal(Inputs.DriveWords.Length, running.Until("only zeros").Stop(signal).Succeeded().OutputLines.Length);
    }

    [Fact]
    public void A_signal_ends_the_wait_for_a_microphone_with_0()
    {
        using var running = new Running([Inputs.X64Program, "listen", "--wait", "--device", "usb"], _alsa.Variable);

        Assert.Single(running.Until("waiting for it").Stop().Succeeded().ErrorLines);
    }
}
